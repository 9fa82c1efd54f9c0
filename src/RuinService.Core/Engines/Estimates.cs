namespace RuinService.Core.Engines;

/// <summary>An engine's answer: a value and an honest absolute error for each row of a <see cref="Problem"/> and each height.</summary>
internal sealed record Estimates(double[][] Values, double[][] Errors, string Method)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Zeros, for an engine to fill.</summary>
    public static Estimates For(Problem problem, string method)
    {
        double[][] Table() => [.. Enumerable.Range(0, problem.RowCount).Select(_ => new double[problem.Heights.Length])];
        return new Estimates(Table(), Table(), method);
    }

    /// <summary>The largest ratio of an error to what is allowed; infinite if anything is not a number.</summary>
    public double Shortfall(Accuracy accuracy)
    {
        double worst = 0;
        for (int row = 0; row < Values.Length; row++)
        {
            for (int i = 0; i < Values[row].Length; i++)
            {
                double allowed = accuracy.Allowed(Values[row][i]), error = Errors[row][i];
                if (!(error <= worst * allowed && allowed < double.PositiveInfinity))
                {
                    worst = double.IsFinite(error + allowed) ? error / allowed : double.PositiveInfinity;
                }

                if (double.IsPositiveInfinity(worst))
                {
                    return worst;
                }
            }
        }

        return worst;
    }
}
