using System.Numerics;

namespace RuinService.Numerics;

/// <summary>Newton's method on many zeros at once, each repelled by the others so that no two end at the same one.</summary>
internal static class Aberth
{
    private const int MostSweeps = 400;

    /// <summary>Moves the guesses onto the zeros of f, and returns an error for each; NaN where f could not be evaluated.</summary>
    /// <param name="logSlope">f′/f; infinite at a zero, and NaN where it is unknown.</param>
    /// <param name="zeros">The guesses.</param>
    /// <param name="known">How many of them, from the first, are exact already.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static double[] Polish(Func<Complex, Complex> logSlope, Complex[] zeros, int known, CancellationToken cancellation)
    {
        double[] errors = new double[zeros.Length], lastSteps = [.. zeros.Select(_ => double.PositiveInfinity)];
        List<int> moving = [.. Enumerable.Range(known, zeros.Length - known)];
        for (int sweep = 0; sweep < MostSweeps && moving.Count > 0; sweep++)
        {
            moving.RemoveAll(Settles);
        }

        return errors;

        bool Settles(int i)
        {
            cancellation.ThrowIfCancellationRequested();
            Complex slope = logSlope(zeros[i]), push = 0;
            double rounding = 64 * Scalars.Epsilon * zeros[i].Magnitude, newton = 1 / slope.Magnitude;
            if (!(newton > rounding / 8))
            {
                errors[i] = rounding + newton;
                return true;
            }

            foreach (Complex other in zeros)
            {
                push += other == zeros[i] ? 0 : 1 / (zeros[i] - other);
            }

            Complex step = 1 / (slope - push);
            double size = step.Magnitude, before = lastSteps[i];

            // A polynomial has a zero within its degree times Newton's step. Steps that no longer shrink are the noise of f.
            bool isNoise = size < 1e-8 * zeros[i].Magnitude && size > before / 2 && size < 4 * newton;
            errors[i] = rounding + size + (isNoise ? 4 * (newton + before) : zeros.Length * newton);
            zeros[i] -= step * Math.Min(1, zeros[i].Magnitude / (2 * size));
            lastSteps[i] = size;
            return isNoise;
        }
    }
}
