using MathNet.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Models;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>The approximations that replace the surplus by a simpler process with the same first moments.</summary>
internal static class DiffusionApproximations
{
    private const string NotConstant = "the premium depends on the surplus";

    /// <summary>Ruin of the Brownian motion with the same long-run drift and variance.</summary>
    public static Approximation Plain(RiskProcess process, double[] heights, double? horizon)
    {
        if (Obstacle(process, horizon, moments: 2) is string obstacle)
        {
            return obstacle;
        }

        double variance = process.Arrivals is RenewalArrivals renewal ? Variance(renewal) : Variance(process, (MarkovArrivals)process.Arrivals);
        double exponent = 2 * process.Drift / variance;
        return !double.IsFinite(variance) ? "the waits have an infinite variance"
            : !(variance > 0) ? "the surplus has no variance"
            : Approximation.Of(Array.ConvertAll(heights, height => BrownianRuin(height, exponent, variance * horizon)));
    }

    /// <summary>e^(−R(x + c₁(i))), with c₁ the mean overshoot of the process tilted to zero drift, corrected for its first and last state.</summary>
    public static Approximation Corrected(Inquiry inquiry, double[] heights)
    {
        var (process, horizon) = (inquiry.Process, inquiry.Options.Horizon);
        if (!process.HasConstantPremium || Adjustment.Of(process, inquiry.Context) is not { Value: var exponent } root)
        {
            return process.HasConstantPremium ? Adjustment.WhyNone(process) : NotConstant;
        }

        if (ClassicalProcess.Of(process) is { } classical)
        {
            double level = Roots.Bracketed(alpha => classical.Derivative(1, alpha), 0, -process.Drift, exponent, classical.Derivative(1, exponent));
            double variance = classical.Derivative(2, level), overshoot = classical.Derivative(3, level) / (3 * variance);
            return Approximation.Of(Array.ConvertAll(heights, height => BrownianRuin(height + overshoot, exponent, (variance * horizon) + (overshoot * height))));
        }

        if (horizon is not null)
        {
            return "with a horizon it is for Poisson arrivals";
        }

        double[] shifts = Overshoots(process, root, inquiry);
        return Approximation.Of(heights, (state, height) => Math.Exp(-exponent * (height + shifts[state])));
    }

    /// <summary>Ruin with the exponential claims that give the surplus the same first three moments.</summary>
    public static Approximation DeVylder(Inquiry inquiry, double[] heights)
    {
        RiskProcess process = inquiry.Process;
        if (ClassicalProcess.Of(process) is not { Variance: 0 } classical)
        {
            return "it is for Poisson arrivals at a constant premium, without volatility";
        }

        if (Obstacle(process, inquiry.Options.Horizon, moments: 3) is string obstacle)
        {
            return obstacle;
        }

        double size = classical.Derivative(3, 0) / (3 * classical.Derivative(2, 0)), outgo = classical.Derivative(2, 0) / (2 * size), premium = process.Drift + outgo;
        if (inquiry.Options.Horizon is null)
        {
            return Approximation.Of(Array.ConvertAll(heights, height => outgo / premium * Math.Exp(-process.Drift / premium * height / size)));
        }

        if (!(premium > 0))
        {
            return "the matching model would need a negative premium";
        }

        var matched = new CramerLundbergModel(premium, outgo / size, Distribution.Exponential(1 / size)).Lower();
        return Approximation.Of(EngineChoice.Solve(inquiry.Pose(heights, [Payoff.Ruin]) with { Process = matched, Starts = [[1]] }, SolveMethod.Auto, inquiry.Run, inquiry.Context).Values[0]);
    }

    private static string? Obstacle(RiskProcess process, double? horizon, int moments) =>
        !process.HasConstantPremium ? NotConstant
        : !process.Arrivals.ClaimLaws.Any() ? "no state has claims"
        : process.Arrivals.ClaimLaws.Any(law => !double.IsFinite(law.Moment(moments))) ? $"the claims have no finite {(moments == 2 ? "variance" : "third moment")}"
        : horizon is null && process.RuinIsCertain ? "there is no net profit"
        : null;

    // Cramér's constant is e^(−R·c₁ + O(R³)) throughout the exponential family, so a member close to zero drift gives c₁.
    private static double[] Overshoots(RiskProcess process, Adjustment root, Inquiry inquiry)
    {
        var cumulant = new Cumulant(process);
        double loading = process.Drift / process.Income, gap = root.Value * Math.Clamp(1e-5 / loading, 0.003, 0.9), rest = root.Value - gap;
        double Rise(double alpha) => cumulant.At(alpha + gap).Kappa - cumulant.At(alpha).Kappa;

        RiskProcess near = process.Tilted(Roots.Bracketed(Rise, 0, Rise(0), rest, -cumulant.At(rest).Kappa, 1e-4));
        Adjustment small = Adjustment.Of(near, inquiry.Context) ?? throw new NumericalException("The process could not be tilted to zero drift.");
        var constant = CramerConstant.Of(near, small, near.Arrivals.ClaimLaws.All(law => law.IsSmooth) ? 1e-6 : 1e-8, inquiry.Context);
        return constant.Error * root.Value / small.Value < 1e-3
            ? Array.ConvertAll(small.Vector, share => -(constant.Log + Math.Log(share)) / small.Value)
            : throw new NumericalException("The ladder heights at zero drift could not be found accurately.");
    }

    // The chance that Brownian motion falls by the height while its variance grows to the given one. The exponent is 2·drift/variance.
    private static double BrownianRuin(double height, double exponent, double? variance)
    {
        if (variance is not double total)
        {
            return Math.Exp(-exponent * height);
        }

        double ahead = (height + (exponent * total / 2)) / Math.Sqrt(2 * total), behind = (height - (exponent * total / 2)) / Math.Sqrt(2 * total), small = 0.5 / (behind * behind);
        double reflected = behind < 18
            ? Math.Exp(-exponent * height) * SpecialFunctions.Erfc(behind)
            : Math.Exp(-ahead * ahead) / (behind * Math.Sqrt(Math.PI)) * (1 - (small * (1 - (3 * small * (1 - (5 * small))))));
        return (SpecialFunctions.Erfc(ahead) + reflected) / 2;
    }

    // E[(X − outgo·W)²]/E[W].
    private static double Variance(RenewalArrivals arrivals)
    {
        double outgo = arrivals.Outgo, square = arrivals.Wait.Moment(2);
        double claims = arrivals.Classes.Sum(group =>
            (group.Probability * group.Claim.Moment(2)) - (2 * outgo * group.Claim.Mean * arrivals.Wait.TiltedMoment(0, 1, group.From, group.To)));
        double sum = claims + (outgo * outgo * square);
        return !double.IsFinite(square) ? square : sum > 1e-13 * outgo * outgo * square ? sum / arrivals.Wait.Mean : 0;
    }

    // κ″(0) = π·K″·1 + 2π·K′·h′, where the generator turns h′ into what each state loses below the mean.
    private static double Variance(RiskProcess process, MarkovArrivals arrivals)
    {
        int m = arrivals.StateCount;
        Matrix generator = new(m, m), losses = new(m, m);
        double variance = process.Volatility * process.Volatility;
        foreach (Transition move in arrivals.Transitions)
        {
            double mean = move.Claim?.Mean ?? 0, switching = move.From == move.To ? 0 : move.Rate;
            variance += arrivals.Stationary[move.From] * move.Rate * ((move.Claim?.Moment(2) ?? 0) + (move.Payment * (move.Payment - (2 * mean))));
            losses[move.From, move.To] += move.Rate * (mean - move.Payment);
            generator[move.From, move.To] += switching;
            generator[move.From, move.From] -= switching;
        }

        double pace = m == 1 ? 1 : generator.Norm();
        for (int i = 0; i < m; i++)
        {
            losses[i, i] += process.Drift - process.Layers[0].Premium[i];
            Vectors.AddScaled(generator.Row(i), -pace, arrivals.Stationary);
        }

        double[] slope = new Lu(generator).Solve(losses.Apply([.. Enumerable.Repeat(-1.0, m)]));
        return variance + (2 * Vectors.Dot(arrivals.Stationary, losses.Apply(slope)));
    }
}
