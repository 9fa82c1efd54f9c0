using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Turns the polynomials that a <see cref="Sweep"/> found into values. For one thread.</summary>
/// <remarks>
/// The solution has a kink at each atom, since p·φ′ holds the term −D₁(ω − φ(0)·P(X &gt; x)). That term is known, so a value
/// takes its exact integral in place of the polynomial's. What is left of an atom is a jump in the second derivative.
/// </remarks>
internal sealed class Solution(Mesh mesh, StateSystem system, Sources sources, Polynomials found)
{
    private readonly double[]?[] _atZero = new double[sources.Payoffs.Count][];

    public Mesh Mesh => mesh;

    public StateSystem System => system;

    public int Elements => found.Passage.Length;

    public int PayoffCount => sources.Payoffs.Count;

    public Polynomials Found => found;

    /// <summary>The size of δ by which to judge where kinks are sharp. It must not vary along an inversion in time.</summary>
    public double Pace { get; init; } = system.Discount.Magnitude;

    public ReadOnlySpan<double> Series(int payoff, int state, int element) => found.Series(payoff, state, element);

    /// <summary>Fills in the polynomial's stand-in for the integral of the kinked term, times the premium; zeros where the kinks are left as they are.</summary>
    public void Kinked(int payoff, int state, int element, Span<double> series)
    {
        series.Clear();
        foreach (var (source, weight) in KinkedTerms(payoff, state, element))
        {
            Basis.AddIntegral(series[..found.Modes], weight, source.Moments(mesh.Nodes[element], mesh.Nodes[element + 1]));
        }
    }

    /// <summary>The value for each height, which are rising.</summary>
    public double[] Values(int payoff, int state, double[] heights, CancellationToken cancellation)
    {
        var values = new double[heights.Length];
        Span<double> kinked = stackalloc double[found.Modes];
        List<(RuinSource Source, double Weight)> terms = [];
        for (int i = 0, e = -1; i < heights.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (e < 0 || heights[i] >= mesh.Nodes[e + 1])
            {
                e = mesh.Locate(heights[i]);
                terms = KinkedTerms(payoff, state, e);
                Kinked(payoff, state, e, kinked);
            }

            double t = (heights[i] - mesh.Nodes[e]) / mesh.Width(e), exact = 0;
            foreach (var (source, weight) in terms)
            {
                exact += weight * source.Moments(heights[i], mesh.Nodes[e + 1], 1)[0];
            }

            values[i] = Basis.Value(Series(payoff, state, e), t) + (terms.Count == 0 ? 0 : (exact - Basis.Value(kinked, t)) / system.Premium(state, mesh.Nodes[e], heights[i]));
        }

        return values;
    }

    /// <summary>The values by row of the problem and height, for a problem with the payoffs of this solution.</summary>
    public Complex[][] Rows(Problem problem, double[] heights, CancellationToken cancellation)
    {
        Complex[][] rows = [.. Enumerable.Range(0, problem.RowCount).Select(_ => new Complex[heights.Length])];
        double[][] starts = [.. problem.Starts.Select(start => system.Arrivals.Entry.ApplyLeft(start))];
        for (int payoff = 0; payoff < PayoffCount; payoff++)
        {
            Complex[]? known = heights[0] == 0 ? RuinLevel.Values(system, sources, payoff) : null;
            for (int state = 0; state < system.Count; state++)
            {
                var (part, phase) = Math.DivRem(state, system.Arrivals.StateCount);
                if (starts.All(start => start[phase] == 0))
                {
                    continue;
                }

                Complex[] values = Array.ConvertAll(Values(payoff, state, heights, cancellation), value => part == 0 ? value : new Complex(0, value));
                values[0] = known is null ? values[0] : part == 0 ? known[phase] : 0;
                for (int start = 0; start < starts.Length; start++)
                {
                    Vectors.AddScaled(rows[problem.Row(payoff, start)], starts[start][phase], values);
                }
            }
        }

        return rows;
    }

    private List<(RuinSource Source, double Weight)> KinkedTerms(int payoff, int state, int element)
    {
        List<(RuinSource Source, double Weight)> terms = [];
        double[] atZero = _atZero[payoff] ??= [.. Enumerable.Range(0, system.Count).Select(i => Basis.Value(Series(payoff, i, 0), 0))];
        for (int f = KinksAreSharp(state, element) ? 0 : system.Flows.Count; f < system.Flows.Count; f++)
        {
            var (law, rates, next) = system.Flows[f];
            terms.Add((sources.Survival[law], -rates[state] * Vectors.Dot(next, atZero)));
            terms.Add((sources.ByPayoff[payoff][law], f < system.Arrivals.Streams.Count ? rates[state] : 0));
        }

        terms.RemoveAll(term => term.Weight == 0 || IsPolynomial(term.Source.Moments(mesh.Nodes[element], mesh.Nodes[element + 1])));
        return terms;
    }

    private static bool IsPolynomial(double[] moments) => Vectors.AbsoluteSum(moments.AsSpan(Basis.CheckModes - 1)) <= 1e-14 * moments[0];

    // Diffusion rounds a kink off, and where claims or discounting outrun the premium, it is the foot of a step that only finer elements resolve.
    private bool KinksAreSharp(int state, int element)
    {
        double premium = system.Premium(state, mesh.Nodes[element], mesh.Nodes[element]), width = mesh.Width(element) / Basis.Modes;
        int phase = state % system.Arrivals.StateCount;
        double events = Math.Abs(system.Arrivals.Quiet[phase, phase] + system.Flows.Sum(flow => flow.Rates[phase])), claims = 0;
        foreach (var (law, rates, _) in system.Flows)
        {
            claims += rates[state] == 0 ? 0 : Math.Abs(rates[state]) * Math.Min(width, mesh.Laws[law].Law.Mean / 2);
        }

        return system.Diffusion == 0 && ((Pace + events) * width / 4) + claims < premium;
    }
}
