using System.Runtime.CompilerServices;
using RuinService.Numerics;
using static System.FormattableString;

namespace RuinService.Core;

/// <summary>Checks on arguments. Each also rejects NaN and infinity, and names the field.</summary>
internal static class Guard
{
    /// <summary>How far typed weights and row sums may be off, relatively, before they are a fault: people type 0.333333.</summary>
    public const double Slack = 1e-5;

    public static void That(bool holds, string field, FormattableString reason)
    {
        if (!holds)
        {
            throw Fault(field, reason);
        }
    }

    public static InvalidModelException Fault(string field, FormattableString reason) => new(field, Invariant(reason));

    public static double Finite(double value, [CallerArgumentExpression(nameof(value))] string field = "") =>
        double.IsFinite(value) ? value : throw Fault(field, $"is {value}; it must be a finite number.");

    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string field = "") =>
        value > 0 && double.IsFinite(value) ? value : throw Fault(field, $"is {value}; it must be a finite number above 0.");

    public static double NotNegative(double value, [CallerArgumentExpression(nameof(value))] string field = "") =>
        value >= 0 && double.IsFinite(value) ? value : throw Fault(field, $"is {value}; it must be a finite number, 0 or above.");

    public static T NotNull<T>(T? value, [CallerArgumentExpression(nameof(value))] string field = "")
        where T : class => value ?? throw Fault(field, $"is missing; it is required.");

    public static IReadOnlyList<T> NotEmpty<T>(IReadOnlyList<T>? values, [CallerArgumentExpression(nameof(values))] string field = "") =>
        NotNull(values, field).Count > 0 ? values! : throw Fault(field, $"is empty; it needs at least one entry.");

    public static IReadOnlyList<T> Count<T>(IReadOnlyList<T>? values, int count, [CallerArgumentExpression(nameof(values))] string field = "") =>
        NotNull(values, field).Count == count ? values! : throw Fault(field, $"has {values!.Count} entries; it needs {count}.");

    /// <summary>A copy of the list, each entry passed through one of the checks above.</summary>
    public static T[] Each<T>(IReadOnlyList<T> values, Func<T, string, T> check, [CallerArgumentExpression(nameof(values))] string field = "")
    {
        var copy = new T[NotNull(values, field).Count];
        int i = 0;
        try
        {
            for (; i < copy.Length; i++)
            {
                copy[i] = check(values[i], field);
            }
        }
        catch (InvalidModelException fault)
        {
            throw new InvalidModelException($"{field}[{i}]", fault.Reason);
        }

        return copy;
    }

    public static double[] Rising(IReadOnlyList<double> values, [CallerArgumentExpression(nameof(values))] string field = "")
    {
        double[] copy = Each(values, Finite, field);
        for (int i = 1; i < copy.Length; i++)
        {
            That(copy[i] > copy[i - 1], $"{field}[{i}]", $"is {copy[i]}; it must be above the one before it, {copy[i - 1]}.");
        }

        return copy;
    }

    /// <summary>Probabilities that add up to 1, renormalised.</summary>
    public static double[] Probabilities(IReadOnlyList<double> values, [CallerArgumentExpression(nameof(values))] string field = "")
    {
        double[] copy = Each(NotEmpty(values, field), NotNegative, field);
        double total = copy.Sum();
        That(Math.Abs(total - 1) <= Slack * (1 + 1e-9), field, $"the weights add up to {total}; they must add up to 1.");
        return Array.ConvertAll(copy, value => value / total);
    }

    /// <summary>A square matrix with no negative entry, except on the diagonal if <paramref name="signedDiagonal"/>.</summary>
    public static Matrix Rates(IReadOnlyList<IReadOnlyList<double>> rows, int order, bool signedDiagonal = false, [CallerArgumentExpression(nameof(rows))] string field = "")
    {
        Count(rows, order, field);
        for (int i = 0; i < order; i++)
        {
            var row = rows[i]?.Count == order ? rows[i] : Count(rows[i], order, $"{field}[{i}]");
            for (int j = 0; j < order; j++)
            {
                if (!(row[j] >= 0 && double.IsFinite(row[j])))
                {
                    _ = signedDiagonal && i == j ? Finite(row[j], $"{field}[{i}][{j}]") : NotNegative(row[j], $"{field}[{i}][{j}]");
                }
            }
        }

        return Matrix.FromRows(rows);
    }

    /// <summary>Requires that a diagonal entry is minus the total rate of leaving its state.</summary>
    public static void Balanced(double diagonal, double leaving, string field, int row)
    {
        if (!(Math.Abs(diagonal + leaving) <= Slack * Math.Max(-diagonal, leaving)))
        {
            throw Fault($"{field}[{row}]", $"the rates of this row add up to {diagonal + leaving}; they must add up to 0, so the diagonal would be {-leaving}.");
        }
    }

    public static double OffDiagonalSum(Matrix rates, int row) =>
        Vectors.AbsoluteSum(rates.Row(row)[..row]) + Vectors.AbsoluteSum(rates.Row(row)[(row + 1)..]);
}
