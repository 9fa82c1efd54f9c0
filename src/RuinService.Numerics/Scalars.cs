using System.Numerics;

namespace RuinService.Numerics;

/// <summary>Elementary functions that keep relative accuracy near zero; <c>double.ExpM1</c> and <c>double.LogP1</c> do not.</summary>
internal static class Scalars
{
    /// <summary>The distance from 1 to the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>e^x − 1.</summary>
    public static double ExpMinusOne(double x)
    {
        if (Math.Abs(x) > 0.7)
        {
            return Math.Exp(x) - 1;
        }

        double half = Math.Tanh(x / 2);
        return 2 * half / (1 - half);
    }

    /// <summary>e^z − 1.</summary>
    public static Complex ExpMinusOne(Complex z)
    {
        double grown = ExpMinusOne(z.Real), half = Math.Sin(z.Imaginary / 2);
        return z.Real < -750 ? -1 : new Complex((grown * Math.Cos(z.Imaginary)) - (2 * half * half), Math.Exp(z.Real) * Math.Sin(z.Imaginary));
    }

    /// <summary>ln(1 + x).</summary>
    public static double LogOnePlus(double x) => Math.Abs(x) > 0.5 ? Math.Log(1 + x) : 2 * Math.Atanh(x / (2 + x));

    /// <summary>The largest power of two that does not exceed a positive number.</summary>
    public static double PowerOfTwoBelow(double x) => Math.ScaleB(1, Math.ILogB(x));
}
