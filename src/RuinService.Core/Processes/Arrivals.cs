using RuinService.Core.Caching;
using RuinService.Core.Distributions;

namespace RuinService.Core.Processes;

/// <summary>When claims come and how large they are: <see cref="MarkovArrivals"/> or <see cref="RenewalArrivals"/>.</summary>
internal abstract class Arrivals
{
    /// <summary>The states that a path can start in. A renewal process has one: just after a claim.</summary>
    public int StateCount => Start.Length;

    /// <summary>The law of the starting state.</summary>
    public abstract double[] Start { get; }

    /// <summary>The long-run share of time in each state.</summary>
    public abstract double[] Stationary { get; }

    /// <summary>The laws of the claims that can occur; one may stand several times.</summary>
    public abstract IEnumerable<Distribution> ClaimLaws { get; }

    /// <summary>The long-run claims paid per unit of time; may be infinite.</summary>
    public double Outgo => Stationary.Zip(RateByState(law => law.Mean), (share, rate) => share * rate).Sum();

    /// <summary>The long-run payments received per unit of time.</summary>
    public virtual double PaymentRate => 0;

    /// <summary>The matrix form; null where the waits have none.</summary>
    public abstract MatrixArrivals? Matrices { get; }

    /// <summary>The expected sum of an amount for each claim, per unit of time in each state.</summary>
    public abstract double[] RateByState(Func<Distribution, double> amount);

    /// <summary>The same arrivals with every claim law replaced.</summary>
    public abstract Arrivals WithClaims(Func<Distribution, Distribution> replace);

    public abstract void Describe(FingerprintWriter writer);
}
