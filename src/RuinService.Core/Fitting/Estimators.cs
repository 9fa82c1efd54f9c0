using MathNet.Numerics;
using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Fitting;

/// <summary>The one- and two-parameter families. One parameter is solved for given the other, which leaves a search along a line.</summary>
/// <remarks>Each profile is the log-likelihood per claim, less a constant, in units of the data, so no fit depends on the unit of money.</remarks>
internal static class Estimators
{
    private const string TowardsPareto = "its likelihood has no maximum, and rises towards a power tail from the threshold on.";

    public static Candidate Exponential(ClaimSample sample) => new(Distribution.Exponential(1 / sample.MeanExcess), 1, ("rate", 1 / sample.MeanExcess));

    public static Candidate Gamma(ClaimSample sample)
    {
        double mean = sample.Threshold + sample.MeanExcess, start = sample.Threshold / mean;
        var (meanLog, variance) = sample.LogMoments(mean);
        double Profile(double logShape)
        {
            var law = new GammaLaw(Math.Exp(logShape), GammaRate(Math.Exp(logShape), start));
            return law.LogDensity(1) + ((law.Shape - 1) * meanLog) - Math.Log(law.Survival(start));
        }

        // The incomplete gamma function is slow and inexact at larger shapes.
        double highest = Math.Log(100 + (100 / variance));
        double shape = variance > 1e-7
            ? Math.Exp(Peak(Profile, Math.Log(1e-4), highest, "its likelihood has no maximum, and rises as the shape falls to 0."))
            : throw new NumericalException("the claims are too nearly equal.");
        double rate = Candidate.InRange(GammaRate(shape, start) / mean);
        return new(Distribution.Gamma(shape, rate), 2, ("shape", shape), ("rate", rate));
    }

    public static Candidate Lognormal(ClaimSample sample)
    {
        double unit = sample.Threshold > 0 ? sample.Threshold : sample.Sorted[0];
        var (mean, variance) = sample.LogMoments(unit);
        double sdlog = Math.Sqrt(variance), square = variance + (mean * mean);

        // Nine standard deviations below the mean, a threshold hides less than rounding does.
        if (sample.Threshold > 0 && mean < 9 * sdlog)
        {
            double Sdlog(double score) => ((score * mean) + Math.Sqrt((score * score * mean * mean) + (4 * square))) / 2;
            double Profile(double score)
            {
                double s = Sdlog(score);
                return -Math.Log(s * SpecialFunctions.Erfc(score / Constants.Sqrt2)) - (((square / (s * s)) + (2 * score * mean / s) + (score * score)) / 2);
            }

            double thresholdScore = Peak(Profile, -12, 30, TowardsPareto);
            sdlog = Sdlog(thresholdScore);
            mean = -thresholdScore * sdlog;
        }

        double meanlog = Math.Log(Candidate.InRange(unit * Math.Exp(mean)));
        return new(Distribution.Lognormal(meanlog, sdlog), 2, ("meanlog", meanlog), ("sdlog", sdlog));
    }

    public static Candidate Weibull(ClaimSample sample)
    {
        double unit = sample.Sorted[^1], threshold = sample.Threshold;
        var (meanLog, variance) = sample.LogMoments(unit);

        // The mean of x^shape − threshold^shape.
        double Hazard(double shape) => sample.Mean(excess =>
            Math.Pow((threshold + excess) / unit, shape) * (threshold > 0 ? -Scalars.ExpMinusOne(-shape * Scalars.LogOnePlus(excess / threshold)) : 1));
        double Profile(double logShape) => logShape - Math.Log(Hazard(Math.Exp(logShape))) + (Math.Exp(logShape) * meanLog);

        double centre = -Math.Log(variance) / 2, shape = Math.Exp(Peak(Profile, centre - 7, centre + 7, TowardsPareto));
        double scale = Candidate.InRange(unit * Math.Pow(Hazard(shape), 1 / shape));
        return new(Distribution.Weibull(shape, scale), 2, ("shape", shape), ("scale", scale));
    }

    // The excess over the threshold has the same law, with the threshold added to the scale.
    public static Candidate Lomax(ClaimSample sample)
    {
        double unit = sample.MeanExcess, threshold = sample.Threshold;
        double MeanLog(double scale) => sample.Mean(excess => Scalars.LogOnePlus(excess / (scale + threshold)));
        double Profile(double logScale)
        {
            double scale = unit * Math.Exp(logScale), meanLog = MeanLog(scale);
            return -Math.Log(meanLog * (scale + threshold) / unit) - meanLog;
        }

        double lowest = Math.Log(sample.Sorted[0] / unit) - 10, highest = Math.Log(1 + (threshold / unit)) + 10;
        double scale = unit * Math.Exp(Peak(Profile, lowest, highest, "its likelihood has no maximum, and rises towards the pareto1 fit.", "its likelihood has no maximum, and rises towards the exponential fit."));
        double shape = 1 / MeanLog(scale);
        return new(Distribution.Lomax(shape, scale), 2, ("shape", shape), ("scale", scale));
    }

    public static Candidate ParetoTypeOne(ClaimSample sample)
    {
        bool given = sample.Threshold > 0;
        double min = given ? sample.Threshold : sample.Sorted[0], shape = Candidate.InRange(1 / sample.LogMoments(min).Mean);
        return new(Distribution.ParetoTypeOne(shape, min), given ? 1 : 2, ("shape", shape), ("min", min));
    }

    /// <summary>The rate at which a gamma law has mean 1 from <paramref name="start"/> on; NaN where that tail underflows.</summary>
    private static double GammaRate(double shape, double start)
    {
        double Surplus(double rate)
        {
            var law = new GammaLaw(shape, rate);
            return ((shape + (start * law.Density(start) / law.Survival(start))) / rate) - 1;
        }

        double low = shape, atLow = start > 0 ? Surplus(low) : 0;
        for (int step = 0; step < 4000 && atLow > 0; step++)
        {
            double high = low * (1 + Math.Min(1, 4 / Math.Sqrt(shape))), atHigh = Surplus(high);
            if (atHigh <= 0)
            {
                return Roots.Bracketed(Surplus, low, atLow, high, atHigh);
            }

            (low, atLow) = (high, double.IsFinite(atHigh) ? atHigh : double.NaN);
        }

        return atLow <= 0 ? low : double.NaN;
    }

    /// <summary>Where a profile is highest. It is scanned first, since the Pareto's can have two peaks and any may have none.</summary>
    private static double Peak(Func<double, double> profile, double from, double to, string atStart, string? atEnd = null)
    {
        int steps = (int)Math.Clamp(2 * (to - from), 16, 200);
        double step = (to - from) / steps;
        double[] heights = [.. Enumerable.Range(0, steps + 1).Select(i => profile(from + (i * step))).Select(height => double.IsFinite(height) ? height : double.NaN)];
        int best = Array.IndexOf(heights, heights.Max());
        if (best == 0 || best == steps)
        {
            throw double.IsNaN(heights[best]) ? Candidate.OutOfRange() : new NumericalException(best == 0 ? atStart : atEnd ?? atStart);
        }

        // The zero of a difference quotient places a peak to about 1e-9; comparing heights would stop at 1e-7.
        double Slope(double x) => profile(x + 1e-4) - profile(x - 1e-4);
        double left = from + ((best - 1) * step), right = left + (2 * step), atLeft = Slope(left), atRight = Slope(right);
        return atLeft >= 0 && atRight <= 0 ? Roots.Bracketed(x => Slope(left + x - 1), 1, atLeft, 1 + (2 * step), atRight, 1e-12) + left - 1 : throw Candidate.OutOfRange();
    }
}
