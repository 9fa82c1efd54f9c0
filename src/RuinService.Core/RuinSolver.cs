using RuinService.Core.Caching;
using RuinService.Core.Engines;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using RuinService.Numerics;

namespace RuinService.Core;

/// <summary>Answers the questions of ruin theory for any <see cref="RiskModel"/>. Safe to share between threads.</summary>
/// <remarks>
/// Every method throws <see cref="InvalidModelException"/> for a faulty input, and <see cref="UnanswerableException"/>
/// where it has no answer that it can vouch for.
/// </remarks>
/// <param name="cacheBytes">The memory that cached factorisations may take.</param>
public sealed class RuinSolver(long cacheBytes = 256L << 20)
{
    private readonly FactorisationCache _cache = new(cacheBytes);

    /// <summary>The memory that cached factorisations take now.</summary>
    public long CachedBytes => _cache.Bytes;

    /// <summary>ψ(u), and its split by claim class or by cause where the model has one.</summary>
    public CurveSet RuinProbability(RiskModel model, IReadOnlyList<double> surplus, SolveOptions? options = null, CancellationToken cancellation = default) =>
        Ask(model, options, inquiry => RuinQuestion.Answer(inquiry, surplus), cancellation);

    /// <summary>P(ruin, deficit &gt; y) and P(ruin, deficit ≤ y) for each deficit y, and the mean deficit given ruin.</summary>
    public CurveSet Severity(RiskModel model, IReadOnlyList<double> surplus, IReadOnlyList<double> deficits, SolveOptions? options = null, CancellationToken cancellation = default) =>
        Ask(model, options, inquiry => SeverityQuestion.Answer(inquiry, surplus, deficits), cancellation);

    /// <summary>E[e^(−δτ)·penalty; ruin].</summary>
    public CurveSet GerberShiu(RiskModel model, IReadOnlyList<double> surplus, double discountRate, Penalty? penalty = null, SolveOptions? options = null, CancellationToken cancellation = default) =>
        Ask(model, options, inquiry => GerberShiuQuestion.Answer(inquiry, surplus, discountRate, penalty ?? new Penalty()), cancellation);

    /// <summary>The drift, the adjustment coefficient and the Lundberg roots, and κ(α) at the given points.</summary>
    public LundbergAnalysis Lundberg(RiskModel model, IReadOnlyList<double>? kappaPoints = null, SolveOptions? options = null, CancellationToken cancellation = default) =>
        Ask(model, options, inquiry => LundbergQuestion.Answer(inquiry, kappaPoints), cancellation);

    /// <summary>ψ(u), and beside it each classical approximation whose theory applies.</summary>
    public CurveSet Approximations(RiskModel model, IReadOnlyList<double> surplus, SolveOptions? options = null, CancellationToken cancellation = default) =>
        Ask(model, options, inquiry => ApproximationsQuestion.Answer(inquiry, surplus), cancellation);

    /// <summary>For each target, the least surplus u with ψ(u) ≤ target.</summary>
    public CurveSet Capital(RiskModel model, IReadOnlyList<double> targets, SolveOptions? options = null, CancellationToken cancellation = default) =>
        Ask(model, options, inquiry => CapitalQuestion.Answer(inquiry, targets), cancellation);

    /// <summary>For each surplus u, the least factor on every premium rate with ψ(u) ≤ target.</summary>
    public CurveSet Premium(RiskModel model, IReadOnlyList<double> surplus, double target, SolveOptions? options = null, CancellationToken cancellation = default) =>
        Ask(model, options, inquiry => PremiumQuestion.Answer(inquiry, surplus, target), cancellation);

    /// <summary>Paths from each surplus up to the horizon of the options, which is required.</summary>
    public PathSet SamplePaths(RiskModel model, IReadOnlyList<double> surplus, SolveOptions options, CancellationToken cancellation = default) =>
        Ask(model, options, inquiry => SamplePathsQuestion.Answer(inquiry, surplus), cancellation);

    private T Ask<T>(RiskModel model, SolveOptions? options, Func<Inquiry, T> question, CancellationToken cancellation)
        where T : Answer
    {
        options ??= new SolveOptions();
        var context = new SolveContext(_cache, options.Progress, cancellation);
        try
        {
            Answer answer = question(new Inquiry(model, options, context));
            return (T)(answer with { CacheHit = context.CacheHit });
        }
        catch (NumericalException failure)
        {
            throw new UnanswerableException($"{failure.Message} Less extreme parameters or method \"simulation\" may work.", failure);
        }
    }
}
