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

    /// <summary>Zeros with infinite errors.</summary>
    public static Estimates Unknown(Problem problem, string method)
    {
        Estimates estimates = For(problem, method);
        Array.ForEach(estimates.Errors, row => Array.Fill(row, double.PositiveInfinity));
        return estimates;
    }

    /// <summary>Whether the values at one height are numbers with errors that are allowed.</summary>
    public bool Meets(Accuracy accuracy, int point) => Values.Index().All(row => accuracy.Admits(row.Item[point], Errors[row.Index][point]));

    /// <summary>Whether every value is a number with an error that is allowed.</summary>
    public bool Meets(Accuracy accuracy)
    {
        for (int row = 0; row < Values.Length; row++)
        {
            double[] values = Values[row], errors = Errors[row];
            for (int i = 0; i < values.Length; i++)
            {
                if (!accuracy.Admits(values[i], errors[i]))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>The largest ratio of an error to what is allowed; infinite if anything is not a number.</summary>
    public double Shortfall(Accuracy accuracy) => Values.Zip(Errors, (values, errors) =>
        values.Zip(errors, (value, error) => double.IsFinite(value + error) ? error / accuracy.Allowed(value) : double.PositiveInfinity).DefaultIfEmpty().Max()).Max();
}
