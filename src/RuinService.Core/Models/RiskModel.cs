using RuinService.Core.Processes;

namespace RuinService.Core.Models;

/// <summary>A checked description of a portfolio. Constructors throw <see cref="InvalidModelException"/>, which names the faulty argument.</summary>
public abstract class RiskModel
{
    private protected RiskModel(Arrivals arrivals, IReadOnlyList<Tariff> tariffs)
    {
        Arrivals = arrivals;
        Tariffs = tariffs;
    }

    internal Arrivals Arrivals { get; }

    /// <summary>The premium in each range of the surplus, lowest first.</summary>
    internal IReadOnlyList<Tariff> Tariffs { get; }

    /// <summary>Whether ruin is where the interest owed eats the whole premium, and not at 0.</summary>
    internal bool HasAbsoluteRuin { get; private protected init; }

    /// <summary>σ of a Brownian term; null where the model has none.</summary>
    internal double? Diffusion { get; private protected init; }

    /// <summary>A name or null for each state; null where the family has no states to report on.</summary>
    internal IReadOnlyList<string?>? StateNames { get; private protected init; }

    /// <summary>How many claim classes ruin is split by; 0 for none.</summary>
    internal int ClaimClassCount { get; private protected init; }

    private protected static double[]? StartingLaw(IReadOnlyList<double>? initial, int states, string field = "initial") =>
        initial is null ? null : Guard.Probabilities(Guard.Count(initial, states, field), field);
}

/// <summary>From a surplus of <paramref name="From"/> on, dU = (Premium[state] + Interest·(U − InterestBase))dt between claims.</summary>
internal sealed record Tariff(double From, double[] Premium, double Interest = 0, double InterestBase = 0)
{
    public static Tariff[] Constant(params double[] premium) => [new(double.NegativeInfinity, premium)];
}
