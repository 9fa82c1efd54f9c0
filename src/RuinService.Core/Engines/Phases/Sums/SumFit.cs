using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases.Sums;

/// <summary>The weights of given rates, by least squares on the error over its <see cref="TailEnvelope"/>.</summary>
/// <remarks>O(terms³). The fit is tested between its samples, and repeated with more rates if it falls short.</remarks>
internal sealed class SumFit
{
    private const int MostSamples = 6000;

    // Terms this far below their peak, as a logarithm, cannot be seen in double precision.
    private const double Negligible = -45;

    private readonly TailProfile _law;
    private readonly TailEnvelope _envelope;
    private readonly Complex[] _rates;
    private readonly double[] _logPeaks;
    private readonly int _pairs;

    private SumFit(TailProfile law, TailEnvelope envelope, Complex[] rates)
    {
        (_law, _envelope, _rates) = (law, envelope, rates);
        _logPeaks = Array.ConvertAll(rates, rate => envelope.LogPeak(rate.Real));
        _pairs = rates.Count(rate => rate.Imaginary > 0);
    }

    // Each term is scaled to a peak of 1 over the envelope. The imaginary parts of the pairs follow the real parts of all.
    private int Unknowns => _rates.Length + _pairs;

    /// <exception cref="NumericalException">No sum of moderate length comes near the law.</exception>
    public static ExponentialSum Of(TailProfile law, TailNeeds needs, Fidelity fidelity, CancellationToken cancellation)
    {
        if (!(law.Spread is > 1e-3 and < 20))
        {
            throw ExponentialSum.Failure();
        }

        // The fit to a bump only just meets its aim, so its check is made coarser: two errors of one size would agree too often.
        double aim = Math.Max(fidelity.Relative, 1e-14) * (law.Opening is null ? 1 : fidelity.IsCheck ? 2 : 0.2), least = double.PositiveInfinity;
        var envelope = new TailEnvelope(law, needs, fidelity);
        IEnumerable<(Complex, Complex)> best = [];
        for (double density = fidelity.IsCheck ? 0.98 : 1; density < 2; density *= 1.22)
        {
            try
            {
                var fit = new SumFit(law, envelope, new FitRates(law, envelope, envelope.Strain - Math.Log(aim), density).Choose());
                var (coefficients, error) = fit.Solve(aim, cancellation);
                bool stalled = !(error < least / 3);
                (best, least) = error < least ? (fit.Terms(coefficients), error) : (best, least);

                // Rounding in the terms, and in exponents that run into the hundreds, sets a floor.
                if (stalled || error <= Math.Max(2 * aim, Scalars.Epsilon * (1000 + Vectors.AbsoluteSum(coefficients))))
                {
                    break;
                }
            }
            catch (NumericalException) when (double.IsFinite(least))
            {
                break;
            }
        }

        // A milder tilt is easier to fit. It costs accuracy only in the far tail, where the two runs then differ.
        return least < Math.Max(100 * aim, 1e-7) ? ExponentialSum.Normalised(best, law.Mean)
            : envelope.Strain > 0 && needs.Tilt >= envelope.Tilt ? Of(law, needs with { Tilt = 0.8 * envelope.Tilt }, fidelity, cancellation)
            : throw ExponentialSum.Failure();
    }

    private (double[] Coefficients, double Error) Solve(double aim, CancellationToken cancellation)
    {
        List<double> samples = Samples(cancellation);
        int m = samples.Count;
        double[][] columns = [.. Enumerable.Range(0, Unknowns).Select(_ => new double[m + 2])];
        double[] target = new double[m + 2], row = new double[Unknowns];
        for (int i = 0; i < m; i++)
        {
            target[i] = Fill(row, samples[i]);
            for (int j = 0; j < row.Length; j++)
            {
                columns[j][i] = row[j];
            }
        }

        // Two heavy rows hold the mass and the mean. The penalty keeps the weights, and so their cancellation, small.
        double emphasis = target[m] = target[m + 1] = Math.Clamp(aim * 1e13, 10, 1000), mean = _law.Mean;
        var penalties = new double[Unknowns];
        for (int j = 0; j < Unknowns; j++)
        {
            int term = j % _rates.Length;
            Complex weight = (j == term ? 1 : -Complex.ImaginaryOne) * Math.Exp(-_logPeaks[term]);
            (columns[j][m], columns[j][m + 1]) = (emphasis * weight.Real, emphasis * (weight / _rates[term]).Real / mean);
            penalties[j] = Math.Max(aim / 1000, 3e-16) * Math.Max(1, weight.Size());
        }

        double[] coefficients = RidgeRegression.Solve(columns, target, penalties, cancellation);
        return (coefficients, samples.Zip(samples.Skip(1), (left, right) => Math.Abs(Fill(row, (left + right) / 2) - Vectors.Dot(row, coefficients))).Max());
    }

    private IEnumerable<(Complex Weight, Complex Rate)> Terms(double[] coefficients)
    {
        for (int j = 0; j < _rates.Length; j++)
        {
            Complex weight = (j < _pairs ? new Complex(coefficients[j], -coefficients[_rates.Length + j]) / 2 : coefficients[j]) * Math.Exp(-_logPeaks[j]);
            yield return (weight, _rates[j]);
            if (j < _pairs)
            {
                yield return (Complex.Conjugate(weight), Complex.Conjugate(_rates[j]));
            }
        }
    }

    // Fills in the scaled terms at x, and returns the scaled survival function.
    private double Fill(double[] row, double x)
    {
        double logSurvival = _law.LogSurvival(x), logEnvelope = _envelope.Log(x, logSurvival);
        for (int j = 0; j < _rates.Length; j++)
        {
            double level = Level(j, x, logEnvelope);
            row[j] = level < Negligible ? 0 : Math.Exp(level);
            if (j < _pairs)
            {
                var (sin, cos) = row[j] == 0 ? (0, 0) : Math.SinCos(_rates[j].Imaginary * x);
                (row[j], row[_rates.Length + j]) = (row[j] * cos, -row[j] * sin);
            }
        }

        return Math.Exp(logSurvival - logEnvelope);
    }

    private double Level(int term, double x, double logEnvelope) => -(_rates[term].Real * x) - (logEnvelope + _logPeaks[term]);

    private double LogEnvelope(double x) => _envelope.Log(x, _law.LogSurvival(x));

    // Close enough to follow every term that can still be seen.
    private List<double> Samples(CancellationToken cancellation)
    {
        List<double> samples = [];
        for (double x = 0.02 / _rates.Max(rate => rate.Magnitude); x < _envelope.End;)
        {
            cancellation.ThrowIfCancellationRequested();
            double here = LogEnvelope(x), frequency = -1;
            for (int j = 0; j < _rates.Length; j++)
            {
                frequency = Level(j, x, here) > -32 ? Math.Max(frequency, _rates[j].Imaginary) : frequency;
            }

            if (frequency >= 0)
            {
                samples.Add(x);
            }
            else if (x > _envelope.Reach)
            {
                break;
            }

            double step = 1 / Math.Max(frequency / 1.5, Math.Sqrt(49 + (4 * Math.Clamp(-here, 0, 800))) / x);
            for (int cuts = 0; cuts < 8 && Jumps(x, here, x + step); cuts++)
            {
                step *= 0.7;
            }

            x += samples.Count < MostSamples ? step : throw ExponentialSum.Failure();
        }

        return samples;
    }

    private bool Jumps(double from, double logEnvelope, double to)
    {
        double there = LogEnvelope(to);
        for (int j = 0; j < _rates.Length; j++)
        {
            double before = Level(j, from, logEnvelope), after = Level(j, to, there);
            if (Math.Max(before, after) > -10 && Math.Abs(after - before) > 2)
            {
                return true;
            }
        }

        return false;
    }
}
