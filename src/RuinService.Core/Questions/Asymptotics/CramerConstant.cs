using System.Numerics;
using RuinService.Core.Caching;
using RuinService.Core.Engines;
using RuinService.Core.Engines.FirstPassage;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>The constant in ψᵢ(x) ~ C·hᵢ·e^(−Rx), at height x and in state i, where the top layer has no interest.</summary>
/// <remarks>
/// It is explicit for Poisson arrivals, and the residue of Ψ·e^(Ux)·w for smooth claims at a constant premium.
/// Otherwise it is read off ψ, far enough up for the other decay rates to have died away.
/// </remarks>
/// <param name="Log">ln C; C itself can overflow where the top layer is far above the ruin level.</param>
/// <param name="Error">The error of ln C.</param>
internal sealed record CramerConstant(double Log, double Error) : ICacheable
{
    /// <summary>How closely the ladder of rational claims is found at least.</summary>
    public const double RationalAim = 1e-11;

    public long Bytes => 64;

    /// <exception cref="UnanswerableException">No method gives it; the message says why.</exception>
    public static CramerConstant Of(RiskProcess process, Adjustment root, double tolerance, SolveContext context)
    {
        CramerConstant found = ClassicalProcess.Of(process) is { } classical
            ? Explicit(classical, process.Drift, root)
            : Findings.Kept(process, tolerance, context, () => Find(process, root, tolerance, context));
        return found.Error < Verdict.Useless && double.IsFinite(found.Log)
            ? found
            : throw new UnanswerableException("ψ(u)·e^(Ru) does not settle within the reach of double precision.");
    }

    /// <summary>The ladder without discounting, and the model that it is of.</summary>
    public static (Ladder Ladder, PhaseModel Model) LadderOf(RiskProcess process, Fidelity fidelity, SolveContext context)
    {
        var model = new PhaseModel(Pose(process, [0], fidelity.Relative), fidelity, expandWaits: false, context.Cancellation);
        return (Ladder.Of(model, 0, fidelity, context), model);
    }

    private static Problem Pose(RiskProcess process, double[] heights, double tolerance) =>
        new(process, heights, [Payoff.Ruin], [process.Arrivals.Stationary], 0, null, new Accuracy(tolerance, 0));

    private static CramerConstant Explicit(ClassicalProcess process, double drift, Adjustment root)
    {
        double slope = process.Derivative(1, root.Value);
        return new CramerConstant(
            Math.Log(drift / slope),
            (32 * Scalars.Epsilon * (1 + (process.Premium / drift) + (process.Premium / slope))) + (root.Error * process.Derivative(2, root.Value) / slope));
    }

    private static CramerConstant Find(RiskProcess process, Adjustment root, double tolerance, SolveContext context)
    {
        CramerConstant? found = null;
        if (process.HasConstantPremium && process.Arrivals.ClaimLaws.All(law => law.IsSmooth))
        {
            try
            {
                double aim = PositiveLadder.Applies(process) ? 1e-13 : Math.Clamp(tolerance / 100, 1e-13, 1e-7);
                double finest = process.Arrivals.ClaimLaws.All(law => law.IsRational) ? Math.Min(aim, RationalAim) : aim;
                double main = Residue(process, root, new Fidelity(finest, false), context), check = Residue(process, root, new Fidelity(aim, true), context);
                found = new CramerConstant(Math.Log(main), (4 * Math.Abs((check / main) - 1)) + finest);
            }
            catch (NumericalException)
            {
                // Another engine may still give the curve.
            }
        }

        found = found?.Error < Verdict.Useless ? found : Limit(process, root, tolerance, context);
        return found with { Log = found.Log - Math.Log(Vectors.Dot(process.Arrivals.Stationary, root.Vector)) };
    }

    // For the stationary start. The check run disturbs the ladder by as much as its own error.
    private static double Residue(RiskProcess process, Adjustment root, Fidelity fidelity, SolveContext context)
    {
        double shift = -root.Value * (1 - 1e-9);
        if (PositiveLadder.Applies(process))
        {
            var positive = PositiveLadder.Of(process, 0, context);
            Matrix generator = positive.Generator.Clone();
            for (int i = 0; i < generator.Cells.Length && fidelity.IsCheck; i++)
            {
                generator.Cells[i] *= 1 + (positive.BaseError / 4 * Math.Cos(i));
            }

            var factors = new ComplexLu(ComplexMatrix.From(generator.AddToDiagonal(-shift)));
            static Complex[] Widened(ReadOnlySpan<double> real) => Array.ConvertAll(real.ToArray(), entry => (Complex)entry);
            return Projected(
                Widened(positive.Rows([process.Arrivals.Stationary]).Row(0)), Widened(positive.Weights(Payoff.Ruin)), row => factors.SolveLeft(row), column => factors.Solve(column));
        }

        var (ladder, model) = LadderOf(process, fidelity, context);
        var start = new Complex[ladder.Chain.Order];
        ladder.FirstReturn.AddRows(start, model.Starts[0]);
        return Projected(start, ladder.Weights(model, 0), ladder.OnRows().Resolvent(shift), ladder.OnColumns().Resolvent(shift));
    }

    // Inverse iteration just beside −R gives both eigenvectors of U.
    private static double Projected(Complex[] start, Complex[] payoff, Action<Span<Complex>> solveRow, Action<Span<Complex>> solveColumn)
    {
        static Complex[] Dominant(Action<Span<Complex>> solve, Complex[] vector)
        {
            for (int step = 0; step < 6; step++)
            {
                solve(vector);
                double size = vector.Max(entry => entry.Size());
                vector = Array.ConvertAll(vector, entry => entry / size);
            }

            return vector;
        }

        Complex[] right = Dominant(solveColumn, [.. payoff]), left = Dominant(solveRow, [.. start]);
        return (Vectors.Dot(start, right) * Vectors.Dot(left, payoff) / Vectors.Dot(left, right)).Real;
    }

    private static CramerConstant Limit(RiskProcess process, Adjustment root, double tolerance, SolveContext context)
    {
        // Uneven, so that a ripple in ψ cannot keep in step with them.
        double[] shares = [0.5, 0.571, 0.683, 0.797, 0.911, 1];
        double bottom = process.Layers[^1].Bottom, farthest = 400 / root.Value, last = double.NaN;
        var best = new CramerConstant(double.NaN, double.PositiveInfinity);
        double reach = Math.Min(farthest, 16 * process.Arrivals.ClaimLaws.Max(law => law.Moment(2) / law.Mean));
        for (int round = 0; round < 6 && best.Error > tolerance; round++, reach = Math.Min(farthest, 3 * reach))
        {
            double[] heights = Array.ConvertAll(shares, share => bottom + (share * reach));
            Estimates found = EngineChoice.Solve(Pose(process, heights, tolerance / 10), SolveMethod.Auto, new SimulationRun(1, 0), context);
            double[] logs = [.. found.Values[0].Zip(heights, (value, height) => Math.Log(value) + (root.Value * height))];
            double noise = found.Errors[0].Zip(found.Values[0], (error, value) => error / value).Max() + (root.Error * heights[^1]), spread = logs.Max() - logs.Min();

            // A slow decay of the rest looks like a small spread, but then the last round was hardly farther off.
            bool isFlat = !(spread > 2 * noise), isDying = Math.Abs(logs[^1] - last) > 2 * spread;
            double error = noise + (spread * (isFlat || isDying ? 2 : 100));
            (best, last) = (error < best.Error ? new CramerConstant(logs[^1], error) : best, logs[^1]);
            if (isFlat || reach == farthest)
            {
                break;
            }
        }

        return best;
    }
}
