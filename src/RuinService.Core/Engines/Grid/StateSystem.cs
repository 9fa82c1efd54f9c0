using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>The states of a process at one discount rate. A complex rate doubles them: real parts first, then imaginary parts.</summary>
internal sealed class StateSystem
{
    public StateSystem(RiskProcess process, Complex discount)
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
            flows.AddRange(Arrivals.Streams.Select(stream => new Flow(Array.IndexOf(laws, stream.Law), Placed(stream.Rates), Placed(stream.Next))));
            for (int i = 0; i < m; i++)
            {
                FillRow(i, offset);
            }
        }

        Flows = flows;
    }

    public RiskProcess Process { get; }

    public MatrixArrivals Arrivals { get; }

    public Complex Discount { get; }

    public int Count { get; }

    /// <summary>D₀ + D₁ − δ.</summary>
    public Matrix Generator { get; }

    public IReadOnlyList<Flow> Flows { get; }

    /// <summary>σ²/2.</summary>
    public double Diffusion => Process.Volatility * Process.Volatility / 2;

    /// <summary>The claim laws, in the order in which a <see cref="Flow"/> counts them.</summary>
    public static Distribution[] Laws(RiskProcess process) => [.. process.Arrivals.Matrices!.Streams.Select(stream => stream.Law).Distinct()];

    /// <summary>The state that holds the other part of a complex value; the same state if the values are real.</summary>
    public int Partner(int state) => (state + Arrivals.StateCount) % Count;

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
    private void FillRow(int state, int offset)
    {
        Span<double> row = Generator.Row(offset + state).Slice(offset, Arrivals.StateCount);
        Arrivals.Quiet.Row(state).CopyTo(row);
        foreach (ClaimStream stream in Arrivals.Streams)
        {
            Vectors.AddScaled(row, stream.Rates[state], stream.Next);
        }

        row[state] = 0;
        row[state] = -row.ToArray().Sum() - Discount.Real;
        Generator[offset + state, Partner(offset + state)] += offset == 0 ? Discount.Imaginary : -Discount.Imaginary;
    }
}

/// <summary>A <see cref="ClaimStream"/> between the states of a <see cref="StateSystem"/>.</summary>
internal sealed record Flow(int Law, double[] Rates, double[] Next);

/// <summary>The payoffs that are solved for together, each with a source for each law.</summary>
internal sealed class Sources
{
    public Sources(IReadOnlyList<ClaimMeasure> laws, IReadOnlyList<Payoff> payoffs)
    {
        Payoffs = payoffs;
        Survival = [.. laws.Select(law => new RuinSource(law, Payoff.Ruin))];
        ByPayoff = [.. payoffs.Select(payoff => payoff == Payoff.Ruin ? Survival : [.. laws.Select(law => new RuinSource(law, payoff))])];
    }

    public IReadOnlyList<Payoff> Payoffs { get; }

    /// <summary>The sources of <see cref="Payoff.Ruin"/>, which are the survival functions.</summary>
    public RuinSource[] Survival { get; }

    public RuinSource[][] ByPayoff { get; }
}
