using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Fitting;

/// <summary>An estimated law, and how many of its parameters were fitted.</summary>
internal sealed record Candidate(Distribution Law, int Fitted, params (string Name, double Value)[] Parameters)
{
    public static NumericalException OutOfRange() => new("its parameters, or the share of claims it puts above the threshold, are beyond double precision.");

    public static double InRange(double parameter) => parameter is > 1e-280 and < 1e280 ? parameter : throw OutOfRange();
}
