using System.Numerics;
using RuinService.Core.Caching;
using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Grid;

/// <summary>Answers a problem with a few payoffs, starting from the model's cached mesh.</summary>
internal sealed class MeshSolver
{
    private readonly Problem _problem;
    private readonly SolveContext _context;
    private readonly Refinement _refinement;
    private readonly double[] _open;
    private readonly double _reach;

    public MeshSolver(Problem problem, SolveContext context)
    {
        (_problem, _context) = (problem, context);
        Prepared model = context.Cached(new Key(problem.Process.Fingerprint), () => Prepare(problem.Process, context));
        Sources = new Sources(model.Mesh.Laws, problem.Payoffs);
        _refinement = new Refinement(model.Mesh, Sources, context);
        _refinement.TryAdd(model.Landmarks.For(problem.Payoffs, model.Mesh.Nodes));
        _open = [.. problem.Heights.Where(height => height > 0 || !RuinLevel.IsKnown(problem.Process))];
        _reach = model.Landmarks.Require(Math.Max(model.Landmarks.Reach, 2 * problem.Heights[^1]));
    }

    public Sources Sources { get; }

    public Mesh Mesh => _refinement.Mesh;

    /// <summary>Keeps refinement to meshes on which a sweep at a complex rate takes so much work, or three times what it does now.</summary>
    public void Limit(double work)
    {
        _refinement.Cover(_reach);
        var system = new StateSystem(_problem.Process, Complex.ImaginaryOne);
        double Work(long entries, int elements) => Sweep.Work(entries, elements, system, _problem.Payoffs.Count, Mesh.Laws.Count);
        double most = Math.Max(work * _problem.Payoffs.Count, 3 * Work(Mesh.Entries, Mesh.Count));
        _refinement.Affords = (entries, elements) => Work(entries, elements) <= most;
    }

    /// <summary>Refines the mesh until the values at this discount rate are accurate.</summary>
    public Comparison Adapt(Complex discount, Accuracy accuracy) => _refinement.Adapt(new StateSystem(_problem.Process, discount), _open, _reach, accuracy);

    /// <summary>Solves on the mesh as it is. A search for capital asks for the same again and again, so the ruin probability is cached.</summary>
    public Solution Solve(Complex discount, int modes, Paths paths, double pace)
    {
        var system = new StateSystem(_problem.Process, discount, paths);
        int elements = modes < Basis.Modes ? _refinement.CheckElements(_reach) : Mesh.Count;
        Polynomials Compute() => Sweep.Solve(Mesh, system, Sources, modes, elements, _context.Cancellation);
        Polynomials found = _problem.Payoffs.SequenceEqual([Payoff.Ruin])
            ? _context.Cached(new SweepKey(_problem.Process.Fingerprint, Fingerprint.Of(writer => writer.Write(nameof(Mesh), Mesh.Nodes)), discount, modes, elements, paths), Compute)
            : Compute();
        return new Solution(Mesh, system, Sources, found) { Pace = pace };
    }

    /// <summary>The values without a horizon.</summary>
    public Estimates Ultimate(double discount, Accuracy accuracy)
    {
        Comparison comparison = Adapt(discount, accuracy);
        Complex[][] rows = comparison.Answer.Rows(_problem, _problem.Heights, _context.Cancellation);
        var estimates = new Estimates([.. rows.Select(row => Array.ConvertAll(row, value => value.Real))], Errors(comparison), GridEngine.Method);
        for (int row = 0; row < rows.Length; row++)
        {
            double most = _problem.Payoffs[row / _problem.Starts.Count].IsBounded ? 1 : double.PositiveInfinity;
            for (int i = 0; i < _problem.Heights.Length; i++)
            {
                double value = estimates.Values[row][i] = Math.Clamp(estimates.Values[row][i], 0, most);
                estimates.Errors[row][i] = Math.Max(estimates.Errors[row][i], 1e-14 * value);
            }
        }

        return estimates;
    }

    // A mesh for the ruin probability at the default accuracy. It serves most questions as it is, and the rest as a start.
    private static Prepared Prepare(RiskProcess process, SolveContext context)
    {
        var landmarks = new Landmarks(process);
        ClaimMeasure[] laws = [.. StateSystem.Laws(process).Select(law => new ClaimMeasure(law, context.Cancellation))];
        double reach = Math.Max(landmarks.Reach, 1000 * landmarks.Scale);
        double[] nodes = landmarks.Nodes(8 * reach, withCorners: true);
        if (!Refinement.Fits(laws, nodes) && !Refinement.Fits(laws, nodes = landmarks.Nodes(8 * reach, withCorners: false)))
        {
            throw new UnanswerableException("The model has too many layers and claim laws for the grid method. Use fewer, or method \"simulation\".");
        }

        var system = new StateSystem(process, 0);
        var refinement = new Refinement(new Mesh(laws, nodes, null, context.Cancellation), new Sources(laws, [Payoff.Ruin]), context) { Affords = (_, elements) => elements < nodes.Length + (100 / system.Count) };
        double[] heights = [.. nodes.Where(node => node >= landmarks.Scale / 2 && node < reach / 2)];
        if (!process.RuinIsCertain)
        {
            refinement.Adapt(system, heights, reach, new Accuracy(1e-6, 1e-10));
        }

        return new Prepared(refinement.Mesh, landmarks);
    }

    private double[][] Errors(Comparison comparison)
    {
        double[][] errors = Estimates.For(_problem, GridEngine.Method).Errors;
        for (int row = 0; row < errors.Length; row++)
        {
            var (payoff, start) = Math.DivRem(row, _problem.Starts.Count);
            double[] weights = comparison.Answer.System.Arrivals.Entry.ApplyLeft(_problem.Starts[start]);
            double[] byElement = [.. Enumerable.Range(0, comparison.Elements).Select(e => weights.Select((weight, state) => Math.Abs(weight) * comparison.At(payoff, state, e).Error).Sum())];
            for (int i = _problem.Heights.Length - _open.Length; i < _problem.Heights.Length; i++)
            {
                errors[row][i] = byElement[comparison.Answer.Mesh.Locate(_problem.Heights[i])];
            }
        }

        return errors;
    }

    private sealed record Key(Fingerprint Process);

    private sealed record SweepKey(Fingerprint Process, Fingerprint Nodes, Complex Discount, int Modes, int Elements, Paths Paths);

    private sealed record Prepared(Mesh Mesh, Landmarks Landmarks) : ICacheable
    {
        public long Bytes => Mesh.Bytes;
    }
}
