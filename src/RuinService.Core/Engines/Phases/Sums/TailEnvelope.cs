namespace RuinService.Core.Engines.Phases.Sums;

/// <summary>W(x), the size against which the error of a fitted P(X &gt; x) is measured.</summary>
/// <remarks>
/// W is the survival function itself, but wider in three places. Near 0 only the integral of the error matters. Beyond the reach only
/// the tail moments do. And where a tail falls faster than any ruin probability, W is a tangent exponential.
/// </remarks>
internal sealed class TailEnvelope
{
    /// <summary>Below this size an error counts in proportion to the size.</summary>
    public const double Small = 0.01;

    private const double LogUnderflow = -700;

    // ln of the largest weight that an exponential tangent may have; more would cancel too many digits.
    private const double SteepestTangent = 7;

    private readonly TailProfile _law;
    private readonly double[] _sizes;
    private readonly double[] _logSurvival;
    private readonly double[] _logEnvelope;
    private readonly double[] _logMoments;
    private readonly int _peak;
    private readonly double _tangent = double.NegativeInfinity;
    private readonly double _easing;

    public TailEnvelope(TailProfile law, TailNeeds needs, Fidelity fidelity)
    {
        _law = law;
        _sizes = [.. Sizes(law)];
        _logSurvival = Array.ConvertAll(_sizes, law.LogSurvival);
        _peak = _sizes.Count(x => x < law.HazardPeak);
        if (law.Opening is not null)
        {
            // A high power of the claim weighs the tail as a tilt does.
            Tilt = Math.Clamp(needs.Tilt, Math.Min(Math.Max(0.6, needs.Order / 4.0) * TangentRate(1), TangentRate(4)), TangentRate(SteepestTangent));

            // Faster rates need fewer terms but larger weights, whose rounding errors matter only at the finest aims.
            double margin = (fidelity.Relative < 1e-12 && law.Spread > 0.07 ? 2.2 : 4) * (fidelity.IsCheck ? 1.07 : 1);
            Vertex = TangentRate(Math.Max(Intercept(Tilt), 1) + margin);
            Tilt = IsHeavy ? Math.Min(Tilt, 0.75 * Vertex) : Tilt;
            _tangent = Intercept(Tilt);
        }

        double[] logTail = [.. _sizes.Select((x, i) => LogTail(x, _logSurvival[i]))];
        int reached = Math.Min(Math.Min(_sizes.Count(x => x < needs.Reach), logTail.Count(value => value > LogUnderflow)), _sizes.Length - 1);
        Reach = _sizes[reached];
        _logMoments = [.. Enumerable.Range(0, needs.Order + 1).Select(k => Enumerable.Range(reached, _sizes.Length - reached).Max(i => logTail[i] + (k * Math.Log(_sizes[i]))))];
        _easing = Math.Max(1, Math.Sqrt(-logTail[reached]) / 3);
        _logEnvelope = [.. _sizes.Select((x, i) => Log(x, _logSurvival[i]))];
    }

    /// <summary>The rate of the tangent exponential; 0 where there is none.</summary>
    public double Tilt { get; }

    /// <summary>The least real part of a complex rate.</summary>
    public double Vertex { get; }

    /// <summary>The reach that was asked for, or where the tail underflows.</summary>
    public double Reach { get; }

    /// <summary>How much more than usual the terms cancel because of a steep tangent, as a logarithm.</summary>
    public double Strain => Math.Max(0, _tangent - 1);

    public double End => _sizes[^1];

    public bool IsHeavy => double.IsFinite(_law.HazardPeak);

    /// <summary>ln W(x), given ln P(X &gt; x).</summary>
    public double Log(double x, double logSurvival)
    {
        double tail = LogTail(x, logSurvival), logSize = Math.Log(x);
        if (x <= Reach)
        {
            return tail + Math.Max(0, Math.Log(Small) - logSize);
        }

        double allowed = double.PositiveInfinity;
        for (int k = 0; k < _logMoments.Length; k++)
        {
            allowed = Math.Min(allowed, _logMoments[k] - (k * logSize));
        }

        // A steep tail is released slowly: the terms are too wide to follow a sharp corner.
        return tail + (Math.Max(0, allowed - tail) / (IsHeavy && tail == logSurvival ? _easing : 1));
    }

    /// <summary>The largest value of ln(e^(−rate·x)/W(x)).</summary>
    public double LogPeak(double rate)
    {
        double peak = double.NegativeInfinity;
        for (int i = 0; i < _sizes.Length; i++)
        {
            double value = -(rate * _sizes[i]) - _logEnvelope[i];
            peak = value > peak ? value : peak;
        }

        return peak;
    }

    /// <summary>Where a falling hazard rate equals the rate, and ln of the weight of the exponential that touches the tail there.</summary>
    /// <returns>A size of 0 if the hazard rate is never so high.</returns>
    public (double Size, double LogWeight) Touch(double rate)
    {
        int best = _peak;
        for (int i = _peak + 1; i < _sizes.Length; i++)
        {
            best = _logSurvival[i] + (rate * _sizes[i]) < _logSurvival[best] + (rate * _sizes[best]) ? i : best;
        }

        return best == _peak ? (0, 0) : (best == _sizes.Length - 1 ? End : Refined(best, rate), _logSurvival[best] + (rate * _sizes[best]));
    }

    // The steps between rates follow this size, and a quadrature loses half its digits if they are uneven. So it must not jump along the table.
    private double Refined(int index, double rate)
    {
        const double Nudge = 1e-3;
        double Gap(double size) => _law.LogSurvival(size) + (rate * size);

        double x = _sizes[index];
        for (int step = 0; step < 3; step++)
        {
            double below = Gap(x * (1 - Nudge)), above = Gap(x * (1 + Nudge)), bend = below + above - (2 * Gap(x));
            x = bend > 0 ? Math.Clamp(x * (1 + (Nudge * (below - above) / (2 * bend))), _sizes[index - 1], _sizes[index + 1]) : x;
        }

        return x;
    }

    private static IEnumerable<double> Sizes(TailProfile law)
    {
        double x = 1e-17;
        for (; x < 2000 || (x < 1e200 && law.LogSurvival(x) > 2 * LogUnderflow); x *= Math.Exp(Math.Min(Math.Max(law.Spread / 8, Math.Abs(Math.Log(x)) / 20), x < Small ? 0.3 : 0.05)))
        {
            yield return x;
        }
    }

    private double LogTail(double x, double logSurvival) => Math.Max(logSurvival, Math.Min(0, _tangent - (Tilt * x)));

    // The rate r of the exponential e^(intercept − r·x) that touches the body of the law from above, and the converse.
    private double TangentRate(double intercept) => Enumerable.Range(0, _peak).Min(i => (intercept - _logSurvival[i]) / _sizes[i]);

    private double Intercept(double rate) => Enumerable.Range(0, _peak).Max(i => _logSurvival[i] + (rate * _sizes[i]));
}
