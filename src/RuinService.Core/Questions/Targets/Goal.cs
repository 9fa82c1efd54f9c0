using RuinService.Numerics;

namespace RuinService.Core.Questions.Targets;

/// <summary>The search for the least x ≥ 0 at which one falling probability meets one target.</summary>
/// <remarks>It works in z = ln(1 + x/scale), in which both exponential and power tails are gentle curves.</remarks>
/// <param name="curve">Which curve, by the caller's numbering.</param>
/// <param name="target">The probability to reach.</param>
/// <param name="axis">How x is measured.</param>
internal sealed class Goal(int curve, double target, SearchAxis axis)
{
    private const int MostSteps = 120;

    private static readonly double[] Strides = [1, 0.9, 0.6, 0.3];
    private static readonly double[] Quarters = [0.5, 0.25, 0.75];

    private Crossing _crossing;
    private double _lastDoubt = double.PositiveInfinity;
    private int _steps;
    private int _slowSteps;

    public int Curve => curve;

    public double Target => target;

    /// <summary>The best x so far.</summary>
    public double X { get; private set; }

    /// <summary>The error of <see cref="X"/>; infinite while no sample surely meets the target.</summary>
    public double Error { get; private set; } = double.PositiveInfinity;

    /// <summary>The error over what is allowed.</summary>
    public double Shortfall => Error / axis.Allowed(X);

    /// <summary>Whether more samples of the same accuracy would not help.</summary>
    public bool IsDone { get; private set; }

    /// <summary>Whether it has proposed a sample.</summary>
    public bool IsUnderWay => _steps > 0;

    /// <summary>Whether no sample has met the target.</summary>
    public bool IsOutOfReach => double.IsPositiveInfinity(_crossing.High);

    /// <summary>Takes in the samples so far.</summary>
    public void Update(FallingCurve samples)
    {
        Crossing found = _crossing = samples.Cross(target);
        bool atFloor = double.IsNegativeInfinity(found.Low) && found.High <= axis.ToZ(axis.Floor);
        if (atFloor && found.SureHigh == found.High)
        {
            (X, Error, IsDone) = (0, 0, true);
            return;
        }

        double low = Math.Max(0, found.Low), z = double.IsFinite(found.Z) ? Math.Clamp(found.Z, low, found.High) : (low + found.High) / 2;
        bool isBracketed = !IsOutOfReach && (atFloor || found.Low >= 0);
        double truncation = found.Truncation + (isBracketed ? axis.Roughness * Math.Max(0, Math.Min(z - found.Low, found.High - z) - (8 * found.Noise)) : 0);
        double interpolated = isBracketed && double.IsFinite(found.Z) ? truncation + found.Noise + Math.Abs(found.Z - z) : double.PositiveInfinity;
        double doubt = Math.Min(interpolated, Math.Max(z - found.SureLow, found.SureHigh - z));
        X = axis.ToX(IsOutOfReach ? low : z);
        Error = IsOutOfReach ? double.PositiveInfinity : (axis.Scale + X) * Scalars.ExpMinusOne(doubt + (4 * Scalars.Epsilon * z));
        bool isNoiseOnly = truncation <= found.Noise / 4 || (found.High - low <= Math.Max(1e-14 * z, Math.Min(z, found.SureHigh - found.SureLow) / 64));
        IsDone = Shortfall <= 0.7 || (isBracketed && isNoiseOnly) || _steps >= MostSteps || (IsOutOfReach && X >= axis.Ceiling / 2);
    }

    /// <summary>Where to sample next, the most telling point first.</summary>
    public double[] Propose()
    {
        var (low, high, z) = (_crossing.Low, _crossing.High, _crossing.Z);
        _steps++;
        if (IsOutOfReach)
        {
            // A little beyond the extrapolation, so as to land on the far side.
            double most = (2 * low) + 0.7, step = z > low && _steps < 8 ? Math.Min(most - low, (1.1 * (z - low)) + (1e-3 * _steps * _steps * low)) : most - low;
            return [.. Strides.Select(share => Math.Min(axis.Ceiling, axis.ToX(low + (share * step))))];
        }

        if (low < 0)
        {
            double lowest = axis.ToX(high), guess = z > 0 && z < high && _steps < 8 ? axis.ToX(z - (0.1 * (high - z))) : double.NaN;
            return [Math.Max(axis.Floor, guess > 0 ? guess : lowest * Math.Min(0.5, Math.Pow(0.2, _steps - 1)))];
        }

        double width = high - low, doubt = Math.Min(width, _crossing.Truncation);
        _slowSteps = doubt > _lastDoubt / 2 ? _slowSteps + 1 : 0;
        _lastDoubt = doubt;
        if (!(z > low && z < high) || _slowSteps % 3 == 2)
        {
            return [.. Quarters.Select(share => axis.ToX(low + (share * width)))];
        }

        double spread = Math.Max(Math.Min(doubt, width / 4), 8 * _crossing.Noise);
        return [.. new[] { z, z - spread, z + spread }.Where(point => point > low && point < high).Select(axis.ToX)];
    }
}

/// <summary>The quantity that a <see cref="Goal"/> seeks, measured from its least value.</summary>
/// <param name="Scale">A typical x.</param>
/// <param name="Floor">The least x that can be sampled. A target met there counts as met at 0.</param>
/// <param name="Ceiling">The largest x that is tried.</param>
/// <param name="Allowed">The error allowed at an x.</param>
/// <param name="Roughness">By what share the slope may change at a kink that no sample shows; 0 for a smooth curve.</param>
internal sealed record SearchAxis(double Scale, double Floor, double Ceiling, Func<double, double> Allowed, double Roughness)
{
    public double ToZ(double x) => Scalars.LogOnePlus(x / Scale);

    public double ToX(double z) => Scale * Scalars.ExpMinusOne(z);
}
