namespace RuinService.Numerics;

internal static class Roots
{
    /// <summary>A root between two points where the function has opposite signs, to a relative <paramref name="tolerance"/>.</summary>
    /// <remarks>
    /// Chandrupatla's blend of inverse quadratic steps and bisection. MathNet's Brent has an absolute tolerance on both
    /// the root and the function, so its accuracy would depend on the unit of money.
    /// </remarks>
    public static double Bracketed(Func<double, double> function, double a, double atA, double b, double atB, double tolerance = Scalars.Epsilon)
    {
        double share = 0.5;
        for (int step = 0; step < 2200 && atA != 0 && atB != 0; step++)
        {
            double x = a + (share * (b - a)), atX = function(x), c = a, atC = atA;
            if (double.IsNaN(atX))
            {
                throw new NumericalException("An equation could not be evaluated inside its bracket.");
            }

            if (atX < 0 != atA < 0)
            {
                (c, atC, b, atB) = (b, atB, a, atA);
            }

            (a, atA) = (x, atX);
            double least = tolerance * Math.Max(Math.Abs(a), Math.Abs(b)) / Math.Abs(b - a);
            if (!(least < 0.5))
            {
                break;
            }

            double position = (a - b) / (c - b), height = (atA - atB) / (atC - atB);
            share = height * height < position && (1 - height) * (1 - height) < 1 - position
                ? (atA / (atB - atA) * atC / (atB - atC)) + ((c - a) / (b - a) * atA / (atC - atA) * atB / (atC - atB))
                : 0.5;
            share = double.IsFinite(share) ? Math.Clamp(share, least, 1 - least) : 0.5;
        }

        return Math.Abs(atA) < Math.Abs(atB) ? a : b;
    }
}
