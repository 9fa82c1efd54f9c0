namespace RuinService.Numerics;

/// <summary>Matrices with no negative entry off the diagonal, such as generators of Markov chains.</summary>
internal static class Metzler
{
    /// <summary>The stationary law of an irreducible generator. The diagonal is not read.</summary>
    /// <remarks>Grassmann, Taksar and Heyman's elimination subtracts nothing, so even tiny probabilities are right to rounding.</remarks>
    public static double[] Stationary(Matrix generator)
    {
        Matrix rates = generator.Clone();
        int n = rates.Rows;
        for (int k = n - 1; k > 0; k--)
        {
            var leaving = rates.Row(k)[..k];
            double total = Vectors.AbsoluteSum(leaving);
            for (int i = 0; i < k; i++)
            {
                if (rates[i, k] != 0)
                {
                    Vectors.AddScaled(rates.Row(i)[..k], rates[i, k] /= total, leaving);
                }
            }
        }

        var law = new double[n];
        law[0] = 1;
        for (int k = 1; k < n; k++)
        {
            for (int i = 0; i < k; i++)
            {
                law[k] += law[i] * rates[i, k];
            }
        }

        Vectors.Scale(law, 1 / law.Sum());
        return law;
    }

    /// <summary>Marks every index that positive off-diagonal entries lead to from the marked ones, or lead from if <paramref name="backwards"/>.</summary>
    public static bool[] Reach(Matrix rates, IEnumerable<int> seeds, bool backwards = false)
    {
        var reached = new bool[rates.Rows];
        var pending = new Stack<int>(seeds);
        foreach (int seed in pending)
        {
            reached[seed] = true;
        }

        while (pending.TryPop(out int i))
        {
            for (int j = 0; j < rates.Rows; j++)
            {
                if (!reached[j] && (backwards ? rates[j, i] : rates[i, j]) > 0)
                {
                    reached[j] = true;
                    pending.Push(j);
                }
            }
        }

        return reached;
    }

    /// <summary>The rightmost eigenvalue and its positive right eigenvector, scaled to a largest entry of 1.</summary>
    /// <remarks>Noda's inverse iteration: the shift is always an upper bound, so the vector stays positive. Quadratic if irreducible.</remarks>
    public static (double Value, double[] Vector) Perron(Matrix matrix, double[]? guess = null)
    {
        double[] vector = guess ?? [.. Enumerable.Repeat(1.0, matrix.Rows)];
        double noise = 8 * Scalars.Epsilon * matrix.Norm(), upper = double.PositiveInfinity;
        for (int step = 0; step < 500; step++)
        {
            double[] image = matrix.Apply(vector);
            double previous = upper;
            upper = double.NegativeInfinity;
            for (int i = 0; i < image.Length; i++)
            {
                upper = Math.Max(upper, image[i] / vector[i]);
            }

            if (!double.IsFinite(upper))
            {
                break;
            }

            if (matrix.Rows == 1 || noise == 0 || previous - upper <= noise)
            {
                return (upper, vector);
            }

            vector = new Lu(matrix.Clone().Scale(-1).AddToDiagonal(upper + noise)).Solve(vector);
            double largest = vector.Max(Math.Abs);
            for (int i = 0; i < vector.Length; i++)
            {
                vector[i] = Math.Max(Math.Abs(vector[i]) / largest, 1e-300);
            }
        }

        throw new NumericalException("The dominant eigenvalue did not converge.");
    }
}
