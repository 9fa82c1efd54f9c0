using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>Turns a rational Laplace transform into a matrix form, and checks that it is that of a law.</summary>
/// <remarks>
/// The realisation is the tridiagonal one that Routh's stability table gives. Its e^(Tx) is a contraction,
/// where the companion matrix loses digits with every power of the unit of money.
/// </remarks>
internal static class RationalTransform
{
    private const int ScanSteps = 20_000;

    public static MatrixForm Realise(IReadOnlyList<double> numerator, IReadOnlyList<double> denominator)
    {
        double[] top = Coefficients(numerator, nameof(numerator)), bottom = Coefficients(denominator, nameof(denominator));
        int n = bottom.Length - 1;
        Guard.That(top.Length <= n, nameof(numerator), $"has degree {top.Length - 1}; it must be below the denominator's, {n}.");
        double total = top[0] / bottom[0];
        Guard.That(Math.Abs(total - 1) <= Guard.Slack, nameof(numerator), $"gives a total mass of {total}; its last coefficient must equal the denominator's.");

        double[] rest = [.. top.Select(c => c / total), .. new double[n + 1 - top.Length]];
        double[] before = [.. bottom.Select((c, power) => (n - power) % 2 == 0 ? c : 0)], current = [.. bottom.Select((c, power) => c - before[power])];
        double[] lengths = new double[n], initial = new double[n], exit = new double[n];
        var generator = new Matrix(n, n);
        for (int k = 0; k < n; k++)
        {
            int degree = n - 1 - k;
            lengths[k] = before[degree + 1] / current[degree];
            Guard.That(lengths[k] > 0 && double.IsNormal(lengths[k]), nameof(denominator), $"has a root that is not left of the imaginary axis; all must be.");
            double share = rest[degree] / current[degree];
            Vectors.AddScaled(rest, -share, current);
            Vectors.AddScaled(before.AsSpan(1), -lengths[k], current);
            before[degree + 1] = 0;
            (before, current) = (current, before);
            initial[k] = share * Math.Sqrt(lengths[0] / lengths[k]);
            if (k > 0)
            {
                generator[k - 1, k] = -(generator[k, k - 1] = 1 / (Math.Sqrt(lengths[k]) * Math.Sqrt(lengths[k - 1])));
            }
        }

        generator[0, 0] = -(exit[0] = 1 / lengths[0]);
        Guard.That(initial.All(double.IsFinite), nameof(numerator), $"overflows double precision; choose a larger unit.");
        var form = new MatrixForm(initial, generator, exit, new Lu(generator.Clone().Scale(-1)).Solve(exit), false);
        RequireDensity(form);
        return form;
    }

    // Lowest power first, without leading zeros.
    private static double[] Coefficients(IReadOnlyList<double> typed, string field)
    {
        double[] values = [.. Guard.Each(typed, Guard.Finite, field).SkipWhile(c => c == 0).Reverse()];
        return values.Length > 0 ? values : throw Guard.Fault(field, $"is empty or all 0; it needs a coefficient that is not 0.");
    }

    // Walks the density until it has died away, and looks closely at each dip, since a valid one may touch 0.
    private static void RequireDensity(MatrixForm form)
    {
        var ladder = new ExponentialLadder(form.Generator);
        double size = Vectors.AbsoluteSum(form.Initial), x = 0, last = double.PositiveInfinity;
        double[] state = form.Exit, earlier = state;
        int budget = Math.Clamp(400_000_000 / (form.Order * form.Order) / 64, 64, ScanSteps), dips = 0;
        for (int step = 0; step < 64 * budget && Vectors.AbsoluteSum(state) > 1e-40 * form.Exit[0]; step++)
        {
            int level = step / budget;
            double stride = Math.ScaleB(ladder.Step, level), density = Vectors.Dot(form.Initial, state), lowest = density;
            double[] next = ladder[level].Apply(state);
            if (density <= last && density < Vectors.Dot(form.Initial, next) && dips++ < 50)
            {
                lowest = Math.Min(density, Lowest(t => Vectors.Dot(form.Initial, ladder.Apply(t, earlier)), 2 * stride));
            }

            if (!double.IsFinite(lowest))
            {
                throw Guard.Fault("denominator", $"has roots too far apart for double precision.");
            }

            if (!(lowest >= -Guard.Slack * size * Vectors.AbsoluteSum(state) / form.Order))
            {
                throw Guard.Fault("numerator", $"gives a negative density, {lowest:G3} near {x:G3}; with the denominator it must be the transform of a law.");
            }

            (earlier, state, last, x) = (state, next, density, x + stride);
        }
    }

    private static double Lowest(Func<double, double> density, double length)
    {
        double left = 0, right = length;
        for (int i = 0; i < 16; i++)
        {
            double middle = (left + right) / 2, gap = (right - left) / 100;
            (left, right) = density(middle - gap) < density(middle + gap) ? (left, middle + gap) : (middle - gap, right);
        }

        return density((left + right) / 2);
    }
}
