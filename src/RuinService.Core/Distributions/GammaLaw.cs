using MathNet.Numerics;
using RuinService.Core.Caching;
using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>The gamma law, which takes in the exponential and Erlang laws.</summary>
internal sealed class GammaLaw(double shape, double rate) : DensityLaw
{
    /// <summary>A whole shape above this is treated as any other smooth law, not as a chain of phases.</summary>
    public const int LongestChain = 1000;

    private double _logDensityAtMean = double.NaN;

    public double Shape => shape;

    public double Rate => rate;

    internal override double DecayRate => rate;

    internal override long PhaseCount => double.IsInteger(shape) && shape <= LongestChain ? (long)shape : 0;

    protected override double Floor => Math.Max(Math.Max(1e-20, Math.Exp(-1 - (700 / shape))) * shape, shape - (38 * Math.Sqrt(shape))) / rate;

    protected override double Ceiling => (shape + (39 * Math.Sqrt(shape)) + 750) / rate;

    public override double Moment(int order) => TiltedMoment(0, order);

    public override double Survival(double x) =>
        x >= Ceiling ? 0 : rate * x < 1e-14 ? 1 - Cdf(x) : shape == 1 ? Math.Exp(-rate * x) : SpecialFunctions.GammaUpperRegularized(shape, rate * x);

    public override double Cdf(double x)
    {
        if (x <= 0 || rate * x > (shape / 2) + 0.5)
        {
            return x <= 0 ? 0 : x >= Ceiling ? 1 : SpecialFunctions.GammaLowerRegularized(shape, rate * x);
        }

        // MathNet takes any argument below 1e-15 for 0, where a small shape still has most of its mass.
        double sum = 0;
        for (double term = 1 / shape, k = 1; term > Scalars.Epsilon * sum / 4; term *= rate * x / (shape + k++))
        {
            sum += term;
        }

        return sum * Math.Exp(LogDensity(x) + Math.Log(x));
    }

    // Measured from the mean, so that large shapes lose no digits to cancellation.
    public override double LogDensity(double x)
    {
        if (double.IsNaN(_logDensityAtMean))
        {
            double s = 1 / (shape * shape);
            _logDensityAtMean = Math.Log(rate / shape) + (shape < 20
                ? (shape * Math.Log(shape)) - shape - SpecialFunctions.GammaLn(shape)
                : (0.5 * Math.Log(shape / Math.Tau)) - (((1.0 / 12) - (s * ((1.0 / 360) - (s * ((1.0 / 1260) - (s * ((1.0 / 1680) - (s / 1188)))))))) / shape));
        }

        double ratio = rate * x / shape;
        return _logDensityAtMean + (shape == 1 ? 0 : (shape - 1) * Math.Log(ratio)) - (shape * (ratio - 1));
    }

    internal override double StopLoss(double retention) =>
        Math.Max(0, (Mean * new GammaLaw(shape + 1, rate).Survival(retention)) - (retention * Survival(retention)));

    internal override Distribution Scaled(double factor) => new GammaLaw(shape, rate / factor);

    internal override MatrixForm ToMatrixForm() => MatrixForm.Series([.. Enumerable.Repeat(rate, (int)shape)]);

    internal override double MgfExcess(double r, double from = 0, double to = double.PositiveInfinity) =>
        !IsWhole(from, to) ? base.MgfExcess(r, from, to)
        : r >= rate ? double.PositiveInfinity
        : Scalars.ExpMinusOne(LogMgf(r));

    internal override double TiltedMoment(double r, int order, double from = 0, double to = double.PositiveInfinity)
    {
        if (!IsWhole(from, to) || r >= rate)
        {
            return base.TiltedMoment(r, order, from, to);
        }

        double moment = r == 0 ? 1 : Math.Exp(LogMgf(r));
        for (int k = 0; k < order; k++)
        {
            moment *= (shape + k) / (rate - r);
        }

        return moment;
    }

    internal override void Describe(FingerprintWriter writer) => writer.Write(nameof(GammaLaw), shape, rate);

    private double LogMgf(double r) => -shape * (r > rate / 2 ? Math.Log((rate - r) / rate) : Scalars.LogOnePlus(-r / rate));
}
