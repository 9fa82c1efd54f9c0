using System.Numerics;
using RuinService.Core.Caching;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases.Sums;

/// <summary>P(X &gt; x) = Σ Weights·e^(−Rates·x). A complex term stands beside its conjugate.</summary>
internal sealed record ExponentialSum(Complex[] Weights, Complex[] Rates) : ICacheable
{
    /// <summary>Smaller weights are dropped: they are about to underflow.</summary>
    public const double LeastWeight = 1e-307;

    public long Bytes => 100 + (32L * Rates.Length);

    /// <summary>The terms, rescaled in weight and in size so that the mass is 1 and the mean, if finite, is the given one.</summary>
    public static ExponentialSum Normalised(IEnumerable<(Complex Weight, Complex Rate)> terms, double mean)
    {
        (Complex Weight, Complex Rate)[] kept = [.. terms.Where(term => !(term.Weight.Size() < LeastWeight))];
        CompensatedSum mass = default, size = default;
        foreach (var (weight, rate) in kept)
        {
            mass.Add(weight.Real);
            size.Add((weight / rate).Real);
        }

        double stretch = double.IsFinite(mean) ? size.Value / mass.Value / mean : 1;
        return Math.Abs(stretch - 1) < 1e-3 && double.IsNormal(mass.Value)
            ? new ExponentialSum(Array.ConvertAll(kept, term => term.Weight / mass.Value), Array.ConvertAll(kept, term => term.Rate * stretch))
            : throw Failure();
    }

    public static NumericalException Failure() => new("A claim law is too narrow or too wide to be written as a sum of exponentials.");

    /// <summary>The law of unit·X.</summary>
    public PhaseForm ToForm(double unit) => PhaseForm.Exponentials([.. Weights], Array.ConvertAll(Rates, rate => rate / unit));
}
