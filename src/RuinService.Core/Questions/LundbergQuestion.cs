using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Processes;
using RuinService.Core.Questions.Asymptotics;
using RuinService.Numerics;
using static System.FormattableString;

namespace RuinService.Core.Questions;

/// <summary>The drift, and how fast ruin becomes unlikely. What does not exist is null, and a warning says why.</summary>
internal sealed class LundbergQuestion
{
    private readonly Inquiry _inquiry;
    private readonly RiskProcess _process;
    private readonly List<string> _warnings = [];

    // The top layer's premium alone, without the interest that a layer's own rate takes in.
    private readonly RiskProcess _top;

    private LundbergQuestion(Inquiry inquiry)
    {
        (_inquiry, _process) = (inquiry, inquiry.Process);
        _top = _process.AtPremium(!_process.EarnsInterest
            ? _process.Layers[^1].Premium
            : [.. inquiry.Model.Tariffs[^1].Premium.Zip(Lowering.Cost(inquiry.Model, inquiry.Options.Reinsurance), (premium, cost) => premium - cost)]);
    }

    public static LundbergAnalysis Answer(Inquiry inquiry, IReadOnlyList<double>? kappaPoints)
    {
        Guard.That(inquiry.Options.Horizon is null, "horizon", $"is {inquiry.Options.Horizon}; this question is about ruin at any time, so leave it out.");
        double[]? points = kappaPoints is null ? null : Guard.Each(kappaPoints, Guard.Finite);
        var question = new LundbergQuestion(inquiry);
        LundbergAnalysis drift = question.Drift(), analysis = inquiry.Process.EarnsInterest ? question.UnderInterest(drift) : question.WithRoots(drift);
        return analysis with { Kappa = points is null ? null : question.Kappa(points), Warnings = question._warnings };
    }

    private static double? IfFinite(double value) => double.IsFinite(value) ? value : null;

    private static double Shortest(Distribution wait) =>
        wait.Components.Min(part => part.Law switch { DiscreteLaw atoms => atoms.Values[0], UniformLaw uniform => uniform.Min, ParetoTypeOneLaw pareto => pareto.Min, _ => 0 });

    private LundbergAnalysis Drift()
    {
        double outgo = _top.Arrivals.Outgo;
        if (PayoffCurves.WhyCertain(_process) is string reason)
        {
            _warnings.Add(reason);
        }

        if (outgo is 0 or double.PositiveInfinity)
        {
            _warnings.Add(outgo == 0 ? "There is no safetyLoading: the long-run claims per unit of time are 0." : "There is no drift or safetyLoading: the claims have an infinite mean.");
        }

        if (!_process.HasConstantPremium)
        {
            _warnings.Add("The drift, the safety loading and κ are those of the top layer's premium, before interest.");
        }

        return new LundbergAnalysis
        {
            Drift = IfFinite(_top.Drift),
            SafetyLoading = IfFinite(_top.Drift / outgo),
            RuinIsCertain = _process.RuinIsCertain,
            Stationary = [.. _process.Arrivals.Stationary],
        };
    }

    // Schmidli's Theorem 1. Waits that have a minimum let the surplus grow by its interest before any claim can come.
    private LundbergAnalysis UnderInterest(LundbergAnalysis analysis)
    {
        double growth = _process.Arrivals is RenewalArrivals renewal ? _process.Layers[^1].Interest * Shortest(renewal.Wait) : 0;
        double exponent = new Cumulant(_top).Bound is > 0 and double decay ? decay * Math.Exp(growth) : 0;
        if (exponent is 0 or double.PositiveInfinity)
        {
            return Without(analysis, exponent == 0 ? Adjustment.WhyNone(_top) : "the claims have every exponential moment, so under interest ψ falls faster than any exponential");
        }

        _warnings.Add("There are no cramerConstant and roots: under interest the claims' own tail sets the adjustment coefficient R, and ψ(u)·e^(Ru) in general tends to 0 or to infinity.");
        return analysis with { AdjustmentCoefficient = exponent, AdjustmentCoefficientError = exponent * DecayError(_process.Arrivals.ClaimLaws) };
    }

    // A decay rate is a parameter, except where it is an eigenvalue; a repeated one of a signed matrix keeps only a root of the precision.
    private static double DecayError(IEnumerable<Distribution> laws)
    {
        Distribution slowest = laws.SelectMany(law => law.Components).MinBy(part => part.Law.DecayRate).Law;
        if (slowest is not MatrixLaw || slowest.ToMatrixForm() is not { IsTriangular: false } form)
        {
            return 4 * Scalars.Epsilon;
        }

        double rounding = 64 * Scalars.Epsilon * form.Generator.Norm() / slowest.DecayRate;
        return form.IsPhaseType
            ? rounding
            : 2 * Math.Pow(rounding, 1.0 / Math.Max(1, new Schur(ComplexMatrix.From(form.Generator)).Eigenvalues.Count(pole => ((pole / slowest.DecayRate) + 1).Magnitude < 0.1)));
    }

    private LundbergAnalysis Without(LundbergAnalysis analysis, string reason)
    {
        _warnings.Add($"There are no adjustmentCoefficient, cramerConstant and roots, because {reason}.");
        return analysis;
    }

    private LundbergAnalysis WithRoots(LundbergAnalysis analysis)
    {
        if (Adjustment.Of(_top, _inquiry.Context) is not { } root)
        {
            return Without(analysis, Adjustment.WhyNone(_top));
        }

        analysis = Attempt(analysis with { AdjustmentCoefficient = root.Value, AdjustmentCoefficientError = root.Error }, "cramerConstant", found => WithConstant(found, root));
        if (!_process.Arrivals.ClaimLaws.All(law => law.IsRational))
        {
            _warnings.Add("There is no list of roots: ψ is a finite sum of exponentials only where the claims have a rational Laplace transform.");
            return analysis;
        }

        return Attempt(analysis, "roots", found =>
        {
            var roots = LundbergRoots.Of(_top, root, _inquiry.Context);
            return found with { Roots = [.. roots.Values], RootErrors = [.. roots.Errors] };
        });
    }

    private LundbergAnalysis WithConstant(LundbergAnalysis analysis, Adjustment root)
    {
        var constant = CramerConstant.Of(_process, root, _inquiry.Options.Tolerance, _inquiry.Context);
        double log = constant.Log + Math.Log(Vectors.Dot(_inquiry.Starts[0], root.Vector)) + (root.Value * _process.RuinLevel), value = Math.Exp(log);
        double error = Scalars.ExpMinusOne(constant.Error + (root.Error * Math.Abs(_process.RuinLevel)));
        if (error > _inquiry.Options.Tolerance)
        {
            _warnings.Add(Invariant($"The tolerance was missed: the cramerConstant has a relative error of {error:G2}."));
        }

        return double.IsNormal(value)
            ? analysis with { CramerConstant = value, CramerConstantError = value * error }
            : throw new NumericalException(Invariant($"It is e^{log:G6}, beyond the range of double precision."));
    }

    // One part that fails does not take the others with it.
    private LundbergAnalysis Attempt(LundbergAnalysis analysis, string part, Func<LundbergAnalysis, LundbergAnalysis> add)
    {
        try
        {
            return add(analysis);
        }
        catch (Exception failure) when (failure is NumericalException or UnanswerableException)
        {
            _warnings.Add($"The {part} could not be found. {failure.Message}");
            return analysis;
        }
    }

    private double?[] Kappa(double[] points)
    {
        // Under interest the premium itself may be 0 or less. A premium that all states gain only takes α times itself off κ.
        double[] premium = _top.Layers[0].Premium;
        double extra = premium.Min() > 0 ? 0 : _process.Layers[^1].RateAt(0, _process.Layers[^1].Bottom + _process.Arrivals.ClaimLaws.Min(law => Math.Min(1e100, law.Mean))) - premium.Min();
        var cumulant = new Cumulant(_top.AtPremium(Array.ConvertAll(premium, rate => rate + extra)));
        double?[] values = Array.ConvertAll(points, alpha =>
        {
            _inquiry.Context.Cancellation.ThrowIfCancellationRequested();
            return IfFinite(cumulant.At(alpha).Kappa + (extra * alpha));
        });
        if (values.Contains(null))
        {
            _warnings.Add("κ is null where it is infinite, because the claims have no exponential moment of that order, or too large for double precision.");
        }

        return values;
    }
}
