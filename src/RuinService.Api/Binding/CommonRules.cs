using FluentValidation;
using FluentValidation.Results;
using static System.FormattableString;

namespace RuinService.Api.Binding;

/// <summary>Rules that many contracts share. Each message gives the value seen and what is allowed, and each lets an absent field pass.</summary>
internal static class CommonRules
{
    private const int LongestName = 200;

    public static IRuleBuilderOptions<T, TValue> In<T, TValue>(this IRuleBuilder<T, TValue> rule, Interval interval) => rule.SetValidator(new IntervalRule<T, TValue>(interval));

    public static IRuleBuilderOptions<T, TList> HasEntries<T, TList>(this IRuleBuilder<T, TList> rule) =>
        rule.Must(list => list is not Array { Length: 0 }).WithMessage("is empty; it needs at least one entry.");

    /// <summary>Requires as many entries as another field calls for, unless that calls for none and so has a fault of its own.</summary>
    public static IRuleBuilderOptions<T, TList> HasLength<T, TList>(this IRuleBuilder<T, TList> rule, Func<T, int> length, string why) =>
        rule.Must((contract, list) => list is not Array entries || length(contract) == 0 || entries.Length == length(contract))
            .WithMessage((contract, list) => WrongLength((list as Array)!.Length, length(contract), why));

    /// <summary>Requires that exactly one of this field and another is given.</summary>
    public static IRuleBuilderOptions<T, TValue> OrElse<T, TValue>(this IRuleBuilder<T, TValue> rule, Func<T, object?> other, string otherName) =>
        rule.Must((contract, value) => (value is null) != (other(contract) is null))
            .WithMessage((_, value) => value is null ? $"is missing; give either it or {otherName}." : $"is given together with {otherName}; give only one of the two.");

    /// <summary>A name is repeated on each curve of its state, so its length is bounded.</summary>
    public static IRuleBuilderOptions<T, string?> IsLabel<T>(this IRuleBuilder<T, string?> rule) =>
        rule.MaximumLength(LongestName).WithMessage("has {TotalLength} characters; it may have at most {MaxLength}.");

    /// <summary>A square matrix with no negative entry, except on the diagonal if <paramref name="signedDiagonal"/>.</summary>
    public static IRuleBuilderOptions<T, TMatrix> IsMatrix<T, TMatrix>(this IRuleBuilder<T, TMatrix> rule, Func<T, int> order, string what, bool signedDiagonal = false) =>
        rule.HasLength(order, $"a row for each {what}").Must((contract, matrix, context) =>
        {
            if (matrix is double[][] rows && order(contract) > 0)
            {
                foreach (var (place, reason) in MatrixFaults(rows, order(contract), what, signedDiagonal).Take(Faults.MostListed))
                {
                    context.AddFailure(new ValidationFailure(context.PropertyPath + place, reason));
                }
            }

            return true;
        });

    /// <summary>Requires one entry for each range that the field <c>thresholds</c> divides a line into. It is no rule, since that field may be unread.</summary>
    public static bool OneForEachRange(this Faults faults, string field, int entries, int thresholds)
    {
        bool known = !faults.IsUnread("thresholds"), fits = entries == thresholds + 1;
        if (known && !fits)
        {
            faults.Add(field, WrongLength(entries, thresholds + 1, "one more than there are thresholds"));
        }

        return known && fits;
    }

    public static string WrongLength(int seen, int needed, string why) => Invariant($"has {seen} {(seen == 1 ? "entry" : "entries")}; it needs {needed}, {why}.");

    private static IEnumerable<(string Place, string Reason)> MatrixFaults(double[][] rows, int order, string what, bool signedDiagonal)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i].Length != order)
            {
                yield return (Invariant($"[{i}]"), WrongLength(rows[i].Length, order, $"one for each {what}"));
                continue;
            }

            for (int j = 0; j < rows[i].Length; j++)
            {
                if (!(rows[i][j] >= 0 || (signedDiagonal && i == j && rows[i][j] < 0)))
                {
                    yield return (Invariant($"[{i}][{j}]"), Interval.NotNegative.Reason(rows[i][j]));
                }
            }
        }
    }
}
