using System.Numerics;

namespace RuinService.Core.Engines.Phases.Sums;

/// <summary>Chooses the rates of a fitted sum: where a quadrature of the inverse Laplace transform would put its nodes.</summary>
/// <remarks>A bump needs a hyperbola of complex rates and a heavy tail needs real ones. Both thin out where the terms get small.</remarks>
internal sealed class FitRates(TailProfile law, TailEnvelope envelope, double digits, double density)
{
    private const int MostTerms = 900;

    private readonly List<Complex> _rates = [];

    /// <summary>Real rates, and the upper one of each conjugate pair.</summary>
    public Complex[] Choose()
    {
        if (law.Opening is double opening)
        {
            // A steep tilt makes any tail a narrow bump.
            AddHyperbola(Math.Tan(Math.Min(opening, 1 / (1 + (envelope.Strain / 8)))));
        }

        if (envelope.IsHeavy)
        {
            AddReal();
        }

        return [.. _rates];
    }

    // How far the part of the law at this frequency stands above the error allowed, as a logarithm.
    private double Needed(double frequency) => digits + law.LogSpectrum(frequency) - Math.Max(0, Math.Log(frequency * TailEnvelope.Small));

    private void AddHyperbola(double slope)
    {
        double Damping(double frequency) => double.Hypot(envelope.Vertex - envelope.Tilt, frequency * slope);
        double Step(double frequency, double needed)
        {
            double lean = Math.Pow(frequency * slope * slope / Damping(frequency), 2);
            return Math.Tau * Damping(frequency) / ((Math.Max(needed, 0) + 13) * density) * (1 + (1.5 * lean)) / Math.Pow(1 + lean, 1.5);
        }

        for (double frequency = Step(0, digits) / 2, needed; (needed = Needed(frequency)) > -2 * density; frequency += Step(frequency, needed))
        {
            Add(new Complex(envelope.Tilt + Damping(frequency), frequency));
        }
    }

    private void AddReal()
    {
        double rate = law.Opening is null ? density : envelope.Vertex;
        while (law.Opening is null && Needed(rate) > -4)
        {
            rate *= 1.2;
        }

        // A few rates follow the last hazard rate that is known.
        for (int beyond = 0; beyond < 4 && rate > 1e-200;)
        {
            var (size, logWeight) = envelope.Touch(rate);
            double needed = size == 0 ? digits : digits + logWeight + envelope.LogPeak(rate);
            needed = law.Opening is null && rate > 1 ? Math.Min(needed, Needed(rate)) : needed;
            if (needed > -3 || size < 1)
            {
                Add(rate);
            }
            else if (size > envelope.Reach)
            {
                return;
            }

            beyond += size == envelope.End ? 1 : 0;
            size = size > 0 ? size : law.Opening is null ? 1 / rate : law.HazardPeak;
            rate *= Math.Exp(-law.LogStep(rate, size, (Math.Clamp(needed, 0, digits) + 5) * density * (law.Spread > 2 ? 1.2 : 1.4)));
        }
    }

    private void Add(Complex rate)
    {
        _rates.Add(rate);
        if (_rates.Count + _rates.Count(other => other.Imaginary > 0) > MostTerms)
        {
            throw ExponentialSum.Failure();
        }
    }
}
