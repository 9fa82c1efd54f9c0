using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RuinService.Core.Caching;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>Premiums that depend on the height: p(x)f′ = (δ − D₀)f − AN and N′ = TN + Bf, with N(0) = w and f least at infinity.</summary>
/// <remarks>
/// Discontinuous Galerkin cells of high degree, N taken from below and f from above, are stable however stiff the equations are.
/// A sweep from the top finds f = ΨN at every edge, and N is then carried upwards, which keeps relative accuracy in the far tail.
/// The cost is linear in the cells, the phases and the points.
/// </remarks>
internal sealed class LayeredEngine : PhaseEngine
{
    // Bounds the memory that the profiles take.
    private const int PayoffsAtOnce = 16;

    private static readonly ConditionalWeakTable<PhaseModel, LayeredRun> Runs = [];

    protected override string Method => "layered";

    protected override bool ExpandsWaits => false;

    public override string? Obstacle(Problem problem) => problem.Process switch
    {
        { Volatility: > 0 } => "The layered method has no Brownian term.",
        { Arrivals.PaymentRate: > 0 } => "The layered method has no payments.",
        { Arrivals: RenewalArrivals { Thresholds.Count: > 0 } } => "The layered method has no claims that depend on the wait.",
        { Arrivals: RenewalArrivals { Wait.IsSmooth: false } } =>
            "A premium that depends on the surplus needs waits with no atom and no kink. Use a smooth law, such as gamma, or method \"simulation\".",
        _ => base.Obstacle(problem),
    };

    protected override Complex[][] Transform(PhaseModel model, Complex discount, double[] heights, Fidelity fidelity, SolveContext context)
    {
        LayeredRun run = Runs.GetValue(model, _ => new LayeredRun(model, fidelity, context.Cancellation));
        var key = new Key(model.Fingerprint, discount, fidelity);

        // The many rates of an inversion in time are not worth a general mesh each.
        Sweep? general = model.Problem.Horizon is null ? General(run, model, key, context) : null;
        var asked = new Coverage(heights.FirstOrDefault(height => height > 0, run.Unit), heights[^1], 0, fidelity.Relative);
        bool standsStill = heights[0] == 0 && model.Process.Layers[0].Premium[0] == 0;
        List<Complex[]> rows = [];
        foreach (Complex[][] payoffs in model.Payoffs.Chunk(PayoffsAtOnce))
        {
            Profile[] profiles = Served(run, general, payoffs, asked, discount) ?? Tailored(run, model, key, payoffs, asked, context);
            foreach (var (profile, payoff) in profiles.Zip(payoffs))
            {
                Complex[]? atZero = standsStill ? run.Waiting.AtStandstill(payoff, discount) : null;
                foreach (Complex[] start in model.Starts)
                {
                    context.Cancellation.ThrowIfCancellationRequested();
                    rows.Add(profile.At(heights, start));
                    rows[^1][0] = atZero is null ? rows[^1][0] : Vectors.Dot(start, atZero);
                }
            }
        }

        return [.. rows];
    }

    // A sweep that does not depend on the heights or deficits asked, with some accuracy to spare, so that most questions share it.
    private static Sweep General(LayeredRun run, PhaseModel model, Key key, SolveContext context)
    {
        bool weighsSurplus = model.Problem.Payoffs.Any(payoff => payoff.WeighsSurplus);
        IReadOnlyList<Layer> layers = model.Process.Layers;
        double lowest = Math.Min(run.Unit, layers.Count > 1 ? layers[1].Bottom : run.Unit) / 4096, highest = (2 * layers[^1].Bottom) + Math.ScaleB(run.Unit, 22);
        var coverage = new Coverage(lowest, highest, Depth(run, model.StateCount), key.Fidelity.Relative / 2);
        Sweep sweep = context.Cached(
            key with { Payoffs = weighsSurplus ? Digest(model.Payoffs) : default },
            () => run.Adapt(key.Discount, weighsSurplus ? model.Payoffs : Samples(run), coverage).Sweep);
        run.Resume(sweep);
        return sweep;
    }

    // How far into the tail it pays to solve before anyone asks: the cheaper a cell, the further.
    private static double Depth(LayeredRun run, int states) => (states * states * run.Waiting.Mass.Length * (run.Terms + run.Claims.Order)) switch
    {
        <= 64 => 1e-60,
        <= 1000 => 1e-30,
        _ => 1e-10,
    };

    // Any ruin, and ruin with a small deficit, which is the least smooth.
    private static Complex[][] Samples(LayeredRun run)
    {
        Complex[] small = [.. run.Claims.Mass], large = new Complex[small.Length];
        run.Kernel(run.Unit / 4).Carry(large, small, asRow: false);
        Vectors.AddScaled(small, -1, large);
        return [run.Claims.Mass, small];
    }

    private static Profile[]? Served(LayeredRun run, Sweep? sweep, Complex[][] payoffs, Coverage asked, Complex discount)
    {
        if (sweep is null)
        {
            return null;
        }

        Survey survey = run.Survey(sweep, asked, discount);
        Profile[] profiles = Array.ConvertAll(payoffs, survey.Follow);
        return survey.IsSatisfied ? profiles : null;
    }

    // The range is rounded outwards, so that a search among nearby heights finds it in the cache.
    private static Profile[] Tailored(LayeredRun run, PhaseModel model, Key key, Complex[][] payoffs, Coverage asked, SolveContext context)
    {
        double zero = Math.Max(0, -model.Process.RuinLevel);
        Coverage coverage = asked with
        {
            Lowest = Math.ScaleB(run.Unit, Math.Min(0, Math.ILogB(asked.Lowest / run.Unit) & ~3)),
            Highest = zero + (2 * run.Unit * Scalars.PowerOfTwoBelow(Math.Max(model.Problem.Horizon is null ? 1 : 8, (asked.Highest - zero) / run.Unit))),
        };
        return context.Cached(key with { Payoffs = Digest(payoffs), Coverage = coverage }, () => run.Adapt(key.Discount, payoffs, coverage).Profiles).ByPayoff;
    }

    private static Fingerprint Digest(Complex[][] payoffs) =>
        Fingerprint.Of(writer => Array.ForEach(payoffs, payoff => writer.Write(nameof(Payoff), MemoryMarshal.Cast<Complex, double>(payoff))));

    private sealed record Key(Fingerprint Model, Complex Discount, Fidelity Fidelity, Fingerprint Payoffs = default, Coverage? Coverage = null);
}
