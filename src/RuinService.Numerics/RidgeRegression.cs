namespace RuinService.Numerics;

/// <summary>Least squares with a penalty on each coefficient, by Householder reflections of the penalties stacked on the matrix.</summary>
/// <remarks>The penalties are near rounding level, which the normal equations would lose. MathNet's QR takes no cancellation token.</remarks>
internal static class RidgeRegression
{
    /// <summary>The c that minimises |Σ cⱼ·columns[j] − target|² + Σ (penalties[j]·cⱼ)². Overwrites the columns and the target.</summary>
    public static double[] Solve(double[][] columns, double[] target, double[] penalties, CancellationToken cancellation)
    {
        int n = columns.Length;
        var triangle = new Matrix(n, n + 1);
        for (int k = 0; k < n; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] pivot = columns[k];
            double norm = triangle[k, k] = Math.Sqrt((penalties[k] * penalties[k]) + Vectors.Dot(pivot, pivot));
            for (int j = k + 1; j <= n; j++)
            {
                double[] other = j < n ? columns[j] : target;
                triangle[k, j] = Vectors.Dot(pivot, other) / norm;
                Vectors.AddScaled(other, -triangle[k, j] / (norm + penalties[k]), pivot);
            }
        }

        var solution = new double[n];
        for (int k = n - 1; k >= 0; k--)
        {
            solution[k] = (triangle[k, n] - Vectors.Dot(triangle.Row(k)[(k + 1)..n], solution.AsSpan(k + 1))) / triangle[k, k];
        }

        return solution;
    }
}
