using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>The states of a process at one discount rate. A complex rate doubles them: real parts first, then imaginary parts.</summary>
internal sealed class StateSystem
{
    /// <param name="process">The risk process.</param>
    /// <param name="discount">δ.</param>
    /// <param name="paths">The paths that count.</param>
    public StateSystem(RiskProcess process, Complex discount, Paths paths = Paths.All)
    {
        (Process, Discount, Arrivals) = (process, discount, process.Arrivals.Matrices!);
        int m = Arrivals.StateCount;
        Count = discount.Imaginary == 0 ? m : 2 * m;
        Generator = new Matrix(Count, Count);
        Distribution[] laws = Laws(process);
        List<Flow> flows = [];
        for (int offset = 0; offset < Count; offset += m)
        {
            double[] Placed(double[] part) => [.. Enumerable.Range(0, Count).Select(i => i / m == offset / m ? part[i % m] : 0)];
            flows.AddRange(Arrivals.Streams.Select(stream => new Flow(Array.FindIndex(laws, law => SameLaw.Comparer.Equals(law, stream.Law)), Placed(stream.Rates), paths == Paths.FirstEvent ? new double[Count] : Placed(stream.Next))));
            for (int i = 0; i < m; i++)
            {
                FillRow(i, offset, paths);
            }
        }

        Flows = flows;
        Pooled = paths != Paths.All ? -1 : Array.IndexOf(Arrivals.Stationary, Arrivals.Stationary.Max());
    }

    public RiskProcess Process { get; }

    public MatrixArrivals Arrivals { get; }

    public Complex Discount { get; }

    public int Count { get; }

    /// <summary>D₀ + D₁ − δ.</summary>
    public Matrix Generator { get; }

    public IReadOnlyList<Flow> Flows { get; }

    /// <summary>The state whose equation is replaced by the stationary mean of all; −1 for none.</summary>
    public int Pooled { get; }

    /// <summary>Whether the states are those of a matrix-exponential wait, in which single paths have no probability.</summary>
    public bool IsSigned => Flows.Any(flow => flow.Rates.Min() < 0 || flow.Next.Min() < 0)
        || Enumerable.Range(0, Arrivals.StateCount).Any(i => Arrivals.Quiet.Row(i).ToArray().Where((rate, j) => i == j ? rate > 0 : rate < 0).Any());

    /// <summary>σ²/2.</summary>
    public double Diffusion => Process.Volatility * Process.Volatility / 2;

    /// <summary>The claim laws, in the order in which a <see cref="Flow"/> counts them. Equal laws stand once, as they must for a cached mesh to fit.</summary>
    public static Distribution[] Laws(RiskProcess process) => [.. process.Arrivals.Matrices!.Streams.Select(stream => stream.Law).Distinct(SameLaw.Comparer)];

    /// <summary>The state that holds the other part of a complex value; the same state if the values are real.</summary>
    public int Partner(int state) => (state + Arrivals.StateCount) % Count;

    /// <summary>The weight of a state in the pooled equation, relative to that of <see cref="Pooled"/>.</summary>
    public double Share(int state) => Arrivals.Stationary[state % Arrivals.StateCount] / Arrivals.Stationary[Pooled];

    /// <summary><see cref="Generator"/> with the pooled equation in its place, of which only the discounting is left.</summary>
    public double PooledGenerator(int from, int to) => from % Arrivals.StateCount != Pooled
        ? Generator[from, to]
        : Share(to) * (from / Arrivals.StateCount == to / Arrivals.StateCount ? -Discount.Real : Generator[from, Partner(from)]);

    /// <summary>The rate of rise at a height, by the layer that the element starting at <paramref name="bottom"/> lies in.</summary>
    public double Premium(int state, double bottom, double height)
    {
        int layer = Process.Layers.Count - 1;
        while (Process.Layers[layer].Bottom > bottom)
        {
            layer--;
        }

        return Process.Layers[layer].RateAt(Arrivals.Owner[state % Arrivals.StateCount], height);
    }

    // The diagonal is made from the rest of the row, so that claims which keep the state leave no rounding error in it.
    private void FillRow(int state, int offset, Paths paths)
    {
        Span<double> row = Generator.Row(offset + state).Slice(offset, Arrivals.StateCount);
        Arrivals.Quiet.Row(state).CopyTo(row);
        foreach (ClaimStream stream in Arrivals.Streams)
        {
            Vectors.AddScaled(row, stream.Rates[state], stream.Next);
        }

        row[state] = 0;
        double diagonal = paths == Paths.FirstEvent ? Arrivals.Quiet[state, state] : -row.ToArray().Sum();
        for (int j = 0; j < row.Length && paths != Paths.All; j++)
        {
            row[j] = paths == Paths.SamePremium && Premium(j, 0, 0) == Premium(state, 0, 0) ? row[j] : 0;
        }

        row[state] = diagonal - Discount.Real;
        Generator[offset + state, Partner(offset + state)] += offset == 0 ? Discount.Imaginary : -Discount.Imaginary;
    }
}

/// <summary>Which paths count; the others pay nothing.</summary>
internal enum Paths
{
    All,

    /// <summary>Those whose first claim or change of state is their ruin.</summary>
    FirstEvent,

    /// <summary>Those that keep the premium of their first state. No claim may change the premium.</summary>
    SamePremium,
}

/// <summary>A <see cref="ClaimStream"/> between the states of a <see cref="StateSystem"/>.</summary>
internal sealed record Flow(int Law, double[] Rates, double[] Next);
