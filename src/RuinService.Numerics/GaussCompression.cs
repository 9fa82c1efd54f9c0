using MathNet.Numerics.LinearAlgebra;

namespace RuinService.Numerics;

/// <summary>The Gauss rule of a discrete measure: a few positive weights that keep its first moments.</summary>
internal static class GaussCompression
{
    /// <summary>At most <paramref name="order"/> points that integrate polynomials of degree below twice that as the given ones do.</summary>
    /// <param name="points">Nodes in [0, 1] with weights that are not negative.</param>
    /// <param name="order">The size of the rule.</param>
    public static (double Node, double Weight)[] Of(IReadOnlyList<(double Node, double Weight)> points, int order)
    {
        double total = points.Sum(point => point.Weight);
        if (points.Count <= order || total == 0)
        {
            return [.. points.Where(point => point.Weight > 0)];
        }

        Matrix<double> jacobi = Lanczos([.. points.Select(point => point.Node)], [.. points.Select(point => Math.Sqrt(point.Weight / total))], order);
        var eigen = jacobi.Evd(Symmetricity.Symmetric);

        // Rounding may put the lowest node at or below 0 when nearly all the mass lies there.
        double lowest = points.Min(point => point.Node);
        return [.. eigen.EigenValues.Select((node, k) => (Math.Max(node.Real, lowest), total * eigen.EigenVectors[0, k] * eigen.EigenVectors[0, k]))];
    }

    private static Matrix<double> Lanczos(double[] nodes, double[] start, int order)
    {
        Matrix<double> jacobi = Matrix<double>.Build.Dense(order, order);
        List<double[]> basis = [start];
        for (int k = 0; ; k++)
        {
            double[] next = [.. basis[k].Zip(nodes, (value, node) => value * node)];
            jacobi[k, k] = Vectors.Dot(next, basis[k]);
            foreach (double[] earlier in basis.Concat(basis))
            {
                Vectors.AddScaled(next, -Vectors.Dot(next, earlier), earlier);
            }

            double norm = Math.Sqrt(Vectors.Dot(next, next));
            if (k + 1 == order || norm < 1e-15)
            {
                return jacobi.SubMatrix(0, k + 1, 0, k + 1);
            }

            jacobi[k, k + 1] = jacobi[k + 1, k] = norm;
            Vectors.Scale(next, 1 / norm);
            basis.Add(next);
        }
    }
}
