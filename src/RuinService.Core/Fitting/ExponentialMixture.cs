using MathNet.Numerics.LinearAlgebra;
using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Fitting;

/// <summary>A mixture of exponentials, grown one component at a time while AIC falls.</summary>
/// <remarks>
/// The excess over a threshold is a mixture with the same rates, so that is what is fitted. A new component starts where the
/// likelihood rises fastest, and damped Newton steps settle all of them: EM needs thousands of steps where rates are close.
/// The parameters are the logarithms of each weight and of each rate times the mean excess, in pairs.
/// </remarks>
internal sealed class ExponentialMixture
{
    private const int MostComponents = 8;

    private readonly ClaimSample _sample;

    // Claims that equal the threshold make the likelihood unbounded as a rate grows, so rates are kept below this.
    private readonly double _highestLogRate;

    private ExponentialMixture(ClaimSample sample) =>
        (_sample, _highestLogRate) = (sample, Math.Log(sample.MeanExcess * Math.Min(2 / sample.SmallestExcess, 300 / Math.Abs(sample.Threshold))));

    public static Candidate Estimate(ClaimSample sample)
    {
        var search = new ExponentialMixture(sample);
        double[] best = [0, 0];
        while (best.Length < 2 * MostComponents && search.Grown(best) is { } grown)
        {
            // The second component is kept for any real gain, since the ranking weighs it against the exponential.
            if (sample.Count * (search.Likelihood(grown) - search.Likelihood(best)) <= (best.Length == 2 ? 1e-6 : 2))
            {
                break;
            }

            best = grown;
        }

        return best.Length > 2 ? search.FromGroundUp(best) : throw new NumericalException("no second exponential raises the likelihood.");
    }

    /// <summary>ln of the density at an excess, in units of the mean. Fills in each component's share of it.</summary>
    private static double LogDensity(ReadOnlySpan<double> parameters, ReadOnlySpan<double> rates, double excess, Span<double> shares)
    {
        double top = double.NegativeInfinity, sum = 0;
        for (int j = 0; j < rates.Length; j++)
        {
            shares[j] = parameters[2 * j] + parameters[(2 * j) + 1] - (rates[j] * excess);
            top = Math.Max(top, shares[j]);
        }

        for (int j = 0; j < rates.Length; j++)
        {
            sum += shares[j] = Math.Exp(shares[j] - top);
        }

        for (int j = 0; j < rates.Length; j++)
        {
            shares[j] /= sum;
        }

        return top + Math.Log(sum);
    }

    private static double[] Rates(double[] parameters) => [.. parameters.Chunk(2).Select(pair => Math.Exp(pair[1]))];

    // Taking off the sum of the weights frees them of their constraint: at a maximum they add up to 1.
    private double Likelihood(double[] parameters)
    {
        double[] rates = Rates(parameters), shares = new double[rates.Length];
        return _sample.Mean(excess => LogDensity(parameters, rates, excess / _sample.MeanExcess, shares)) - parameters.Chunk(2).Sum(pair => Math.Exp(pair[0]));
    }

    private double[]? Grown(double[] parameters) =>
        PromisingLogRates(parameters)
            .Select(logRate => Enumerable.Range(1, 16).Select(halvings => With(parameters, Math.ScaleB(1, -halvings), logRate)).MaxBy(Likelihood)!)
            .Select(Climb)
            .OfType<double[]>()
            .MaxBy(Likelihood);

    private static double[] With(double[] parameters, double weight, double logRate) =>
        [.. parameters.Select((value, i) => i % 2 == 0 ? value + Math.Log(1 - weight) : value), Math.Log(weight), logRate];

    /// <summary>The highest peaks of the likelihood's derivative in the direction of one more exponential.</summary>
    private IEnumerable<double> PromisingLogRates(double[] parameters)
    {
        double[] rates = Rates(parameters), shares = new double[rates.Length];
        var points = Array.ConvertAll(_sample.Points, point =>
            (Excess: point.Excess / _sample.MeanExcess, LogRatio: Math.Log(point.Weight) - LogDensity(parameters, rates, point.Excess / _sample.MeanExcess, shares)));
        double lowest = -Math.Log(points[^1].Excess) - 1, step = Math.Max(0.2, (_highestLogRate - lowest) / 200);
        double Gain(double logRate)
        {
            double rate = Math.Exp(logRate);
            return points.Sum(point => Math.Exp(Math.Min(600, logRate - (rate * point.Excess) + point.LogRatio)));
        }

        double[] gains = [.. Enumerable.Range(0, (int)Math.Max(0, (_highestLogRate - lowest) / step) + 1).Select(i => Gain(lowest + (i * step)))];
        return Enumerable.Range(1, Math.Max(0, gains.Length - 2))
            .Where(i => gains[i] > 1 + 1e-9 && gains[i] >= gains[i - 1] && gains[i] > gains[i + 1])
            .OrderByDescending(i => gains[i])
            .Take(3)
            .Select(i => lowest + (i * step));
    }

    /// <summary>The maximum uphill of a start; null if a rate runs away.</summary>
    private double[]? Climb(double[] parameters)
    {
        double height = Likelihood(parameters), damping = 1e-3;
        var (gradient, curvature) = Derivatives(parameters);
        for (int trial = 0; trial < 300 && damping < 1e6 && gradient.InfinityNorm() > 1e-11; trial++)
        {
            // Damping in proportion to each weight lets a component that holds one claim in a million move as freely as any.
            var scales = CreateMatrix.DenseDiagonal(parameters.Length, parameters.Length, i => Math.Exp(parameters[i - (i % 2)]));
            var move = (curvature + (damping * scales)).Solve(gradient);
            double[] next = [.. parameters.Zip(move, (value, change) => value + change)];
            double reached = move.InfinityNorm() < 2 ? Likelihood(next) : double.NaN;
            if (!(reached > height))
            {
                damping *= 8;
                continue;
            }

            (parameters, height, damping) = (next, reached, damping / 6);
            if (parameters.Chunk(2).Any(pair => pair[1] > _highestLogRate))
            {
                return null;
            }

            (gradient, curvature) = Derivatives(parameters);
        }

        return parameters;
    }

    /// <summary>The gradient of <see cref="Likelihood"/>, and minus its Hessian.</summary>
    private (Vector<double> Gradient, Matrix<double> Curvature) Derivatives(double[] parameters)
    {
        int size = parameters.Length;
        double[] rates = Rates(parameters), shares = new double[rates.Length], score = new double[size], gradient = new double[size];
        double[][] curvature = [.. parameters.Select(_ => new double[size])];
        foreach (var (excess, weight) in _sample.Points)
        {
            LogDensity(parameters, rates, excess / _sample.MeanExcess, shares);
            for (int j = 0, w = 0, r = 1; j < rates.Length; j++, w += 2, r += 2)
            {
                double decay = rates[j] * excess / _sample.MeanExcess;
                (score[w], score[r]) = (shares[j], shares[j] * (1 - decay));
                curvature[w][w] -= weight * score[w];
                curvature[r][w] -= weight * score[r];
                curvature[r][r] -= weight * ((score[r] * (1 - decay)) - (shares[j] * decay));
            }

            for (int a = 0; a < size; a++)
            {
                gradient[a] += weight * score[a];
                for (int b = 0; b <= a; b++)
                {
                    curvature[a][b] += weight * score[a] * score[b];
                }
            }
        }

        for (int w = 0; w < size; w += 2)
        {
            gradient[w] -= Math.Exp(parameters[w]);
            curvature[w][w] += Math.Exp(parameters[w]);
        }

        return (CreateVector.Dense(gradient), CreateMatrix.Dense(size, size, (a, b) => curvature[Math.Max(a, b)][Math.Min(a, b)]));
    }

    private Candidate FromGroundUp(double[] parameters)
    {
        var parts = parameters.Chunk(2)
            .Select(pair => (LogWeight: pair[0], Rate: Math.Exp(pair[1]) / _sample.MeanExcess))
            .Select(part => (Weight: Math.Exp(part.LogWeight + (part.Rate * _sample.Threshold)), part.Rate))
            .OrderByDescending(part => part.Rate)
            .ToArray();
        double total = Candidate.InRange(parts.Sum(part => part.Weight));
        return new(
            Distribution.Mixture([.. parts.Select(part => (part.Weight / total, Distribution.Exponential(part.Rate)))]),
            parameters.Length - 1,
            [.. parts.SelectMany((part, j) => new[] { ($"weight{j}", part.Weight / total), ($"rate{j}", part.Rate) })]);
    }
}
