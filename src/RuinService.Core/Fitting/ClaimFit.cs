using RuinService.Core.Distributions;

namespace RuinService.Core.Fitting;

/// <summary>The laws fitted to one list of claims.</summary>
public sealed record FitRanking
{
    internal FitRanking(IReadOnlyList<ClaimFit> fits, IReadOnlyList<string> warnings) => (Fits, Warnings) = (fits, warnings);

    /// <summary>The best first, by AIC.</summary>
    public IReadOnlyList<ClaimFit> Fits { get; }

    /// <summary>Which families have no fit and why, and what speaks against the best.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>The member of one family under which the claims are most likely.</summary>
public sealed record ClaimFit
{
    internal ClaimFit(string family, Distribution distribution, IReadOnlyDictionary<string, double> parameters) =>
        (Family, Distribution, Parameters) = (family, distribution, parameters);

    /// <summary><c>exponential</c>, <c>gamma</c>, <c>lognormal</c>, <c>weibull</c>, <c>pareto</c>, <c>pareto1</c> or <c>mixture</c>.</summary>
    public string Family { get; }

    /// <summary>The law of all claims, those below the threshold too.</summary>
    public Distribution Distribution { get; }

    /// <summary>By their names in <see cref="Distributions.Distribution"/>'s factories; for the mixture <c>weight0</c>, <c>rate0</c>, <c>weight1</c> and so on.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>Of the claims, given that each reached the threshold.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>Twice the number of fitted parameters, less twice the log-likelihood.</summary>
    public double Aic { get; internal init; }

    /// <summary>The largest gap between the fitted and the empirical distribution function, from the threshold on.</summary>
    public double KolmogorovSmirnov { get; internal init; }
}
