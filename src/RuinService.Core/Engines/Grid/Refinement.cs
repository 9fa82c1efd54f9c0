namespace RuinService.Core.Engines.Grid;

/// <summary>Splits elements and raises the top until the values at some heights are accurate, or a budget is spent.</summary>
internal sealed class Refinement(Mesh start, Sources sources, SolveContext context)
{
    // 128 MB.
    private const long MostEntries = 16_000_000;
    private const int MostElements = 4000;
    private const int MostPasses = 100;
    private const int FewAtoms = 2;
    private const double MostWork = 2e10;

    private double _work;

    public Mesh Mesh { get; private set; } = start;

    /// <summary>Whether splitting may lead to a mesh with so many entries and elements.</summary>
    public Func<long, int, bool> Affords { get; set; } = (_, _) => true;

    /// <summary>Whether the mesh of a first pass is within the budget.</summary>
    public static bool Fits(IReadOnlyList<ClaimMeasure> laws, double[] nodes) => nodes.Length <= MostElements && Mesh.EntriesFor(laws, nodes) <= MostEntries;

    /// <summary>The elements of the check. It ends so far below the answer's top that even under a power tail it suffers twice as much from that.</summary>
    public int CheckElements(double reach) => Mesh.Locate(Mesh.Nodes[^1] / Math.Max(3, Math.Pow(Mesh.Nodes[^1] / reach, 0.2)));

    /// <summary>Adds nodes if the budget allows.</summary>
    public bool TryAdd(IEnumerable<double> nodes, Func<long, int, bool>? affords = null)
    {
        double[] all = [.. Mesh.Nodes.Concat(nodes).Order().Distinct()];
        if (all.Length == Mesh.Nodes.Length || !Fits(Mesh.Laws, all) || affords?.Invoke(Mesh.EntriesFor(Mesh.Laws, all), all.Length - 1) == false)
        {
            return false;
        }

        Mesh = new Mesh(Mesh.Laws, all, Mesh, context.Cancellation);
        return true;
    }

    /// <summary>Raises the top until the check ends above <paramref name="reach"/>.</summary>
    public void Cover(double reach)
    {
        while (Mesh.Nodes[CheckElements(reach)] < reach)
        {
            if (!TryAdd(HigherNodes((int)Math.Max(1, Math.Log(reach / Mesh.Nodes[^1], 4) + 2))))
            {
                throw new UnanswerableException("The surplus is too many times the size of a claim for a deterministic method. Ask for a smaller surplus.");
            }
        }
    }

    /// <param name="system">The states and the discount rate.</param>
    /// <param name="heights">Rising; may be empty.</param>
    /// <param name="reach">A height above these and above every feature of the model.</param>
    /// <param name="accuracy">What to aim at.</param>
    public Comparison Adapt(StateSystem system, double[] heights, double reach, Accuracy accuracy)
    {
        Cover(reach);

        // The error that an element passes on is about the square of its own.
        double threshold = Math.Sqrt(accuracy.Relative), shortfall = double.PositiveInfinity;
        for (int pass = 1; ; pass++)
        {
            Solution Solve(int modes, int elements) => new(Mesh, system, sources, Sweep.Solve(Mesh, system, sources, modes, elements, context.Cancellation));
            var comparison = new Comparison(Solve(Basis.Modes, Mesh.Count), Solve(Basis.CheckModes, CheckElements(reach)));
            var marking = new Marking(comparison, heights, accuracy);
            _work += Sweep.Work(Mesh.Entries, Mesh.Count, system, sources.Payoffs.Count, Mesh.Laws.Count);
            if (!(marking.Shortfall > 1) || pass == MostPasses || _work > MostWork)
            {
                return comparison;
            }

            if ((!marking.NeedsHigherTop || marking.Shortfall > 0.8 * shortfall) && marking.Influence.Max() > 0)
            {
                threshold = Math.Clamp(marking.Influence.Max() / 30, 1e-15, Math.Sqrt(accuracy.Relative));
            }

            shortfall = marking.Shortfall;
            bool raised = marking.NeedsHigherTop && TryAdd(HigherNodes((int)Math.Max(2, Math.Log(Mesh.Nodes[^1] / reach, 4) / 2)));
            if (!Split(marking, comparison.Answer, threshold) && !raised)
            {
                return comparison;
            }
        }
    }

    private IEnumerable<double> HigherNodes(int count) => Enumerable.Range(1, count).Select(k => Mesh.Nodes[^1] * Math.Pow(4, k)).Where(node => node < 1e290);

    private bool Split(Marking marking, Solution solution, double threshold)
    {
        // Beyond a few unresolved elements the values mean nothing yet, and may prove too small to matter.
        List<double[]> cuts = [];
        double[] nodes = solution.Mesh.Nodes;
        for (int e = 0, unresolved = 0, direct = 0; e < marking.Direct.Length && unresolved < 4 + (nodes.Length / 16); e++)
        {
            double width = nodes[e + 1] - nodes[e];
            if ((marking.Direct[e] || marking.Influence[e] > threshold) && width > Math.Max(1e-12 * nodes[e], 1e-280))
            {
                unresolved += marking.Unresolved[e] ? 1 : 0;
                double[] shares = e == 0 && RuinLevel.IsSingular(solution.System.Process) ? [1.0 / 16, 0.125, 0.25, 0.5] : marking.Unresolved[e] ? [0.25, 0.5, 0.75] : [0.5];
                double[] atoms = [.. Mesh.Laws.SelectMany(law => law.FewAtoms(nodes[e] + (1e-6 * width), nodes[e + 1] - (1e-6 * width), FewAtoms)).Take(FewAtoms)];
                cuts.Insert(marking.Direct[e] ? direct++ : cuts.Count, atoms.Length > 0 ? atoms : [.. shares.Select(share => nodes[e] + (share * width))]);
            }
        }

        for (int count = cuts.Count; count > cuts.Count / 8; count /= 2)
        {
            if (TryAdd(cuts.Take(count).SelectMany(cut => cut), Affords))
            {
                return true;
            }
        }

        return false;
    }
}
