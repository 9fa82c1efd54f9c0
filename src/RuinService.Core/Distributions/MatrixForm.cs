using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>The density α·e^(Tx)·t and the tail α·e^(Tx)·mass.</summary>
/// <param name="Initial">α.</param>
/// <param name="Generator">T.</param>
/// <param name="Exit">t.</param>
/// <param name="Mass">(−T)⁻¹t; all ones for a phase-type law.</param>
/// <param name="IsPhaseType">Whether α and T are probabilities and rates, not just signed coefficients.</param>
internal sealed record MatrixForm(double[] Initial, Matrix Generator, double[] Exit, double[] Mass, bool IsPhaseType)
{
    public int Order => Initial.Length;

    public bool IsTriangular
    {
        get
        {
            for (int i = 1; i < Order; i++)
            {
                if (Vectors.AbsoluteSum(Generator.Row(i)[..i]) != 0)
                {
                    return false;
                }
            }

            return true;
        }
    }

    /// <summary>Exponential stages, one after another.</summary>
    public static MatrixForm Series(double[] rates)
    {
        int n = rates.Length;
        var form = new MatrixForm(new double[n], new Matrix(n, n), new double[n], new double[n], true);
        for (int i = 0; i < n; i++)
        {
            form.Generator[i, i] = -rates[i];
            (i + 1 < n ? ref form.Generator[i, i + 1] : ref form.Exit[i]) = rates[i];
            form.Mass[i] = 1;
        }

        form.Initial[0] = 1;
        return form;
    }

    /// <summary>Factors of shift·I − T.</summary>
    public Lu Resolvent(double shift) => new(Generator.Clone().Scale(-1).AddToDiagonal(shift));
}
