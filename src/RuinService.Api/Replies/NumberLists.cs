using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RuinService.Core.Questions;

namespace RuinService.Api.Replies;

/// <summary>The last check on what the solver gives: NaN and infinity never reach a caller.</summary>
internal static class NumberLists
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Finite(double value) => double.IsFinite(value) ? value : throw new ArithmeticException("The solver gave a number that is not finite.");

    public static double? Finite(double? value) => value is double number ? Finite(number) : null;

    public static IReadOnlyList<double> Finite(IReadOnlyList<double> values)
    {
        foreach (double value in AsSpan(values))
        {
            Finite(value);
        }

        return values;
    }

    public static ReadOnlySpan<double> AsSpan(IReadOnlyList<double> values) => values switch
    {
        double[] array => array,
        List<double> list => CollectionsMarshal.AsSpan(list),
        _ => values.ToArray(),
    };
}

/// <summary>Errors, seen rounded up to two digits. The JSON writer rounds as it formats, which costs less than doing one after the other.</summary>
internal sealed class RoundedErrors(IReadOnlyList<double> exact) : IReadOnlyList<double>
{
    // Rounding 1.01 up to 1.1 adds the most.
    private const double LargestGrowth = 1.1;

    public IReadOnlyList<double> Exact => exact;

    public int Count => exact.Count;

    public double this[int index] => ShortestDouble.RoundUp(exact[index]);

    /// <summary>Leaves the errors as they are where rounding could push one past the tolerance that it met.</summary>
    public static IReadOnlyList<double> Of(IReadOnlyList<double> errors, IReadOnlyList<double> values, SolveOptions options)
    {
        ReadOnlySpan<double> sizes = NumberLists.AsSpan(errors), found = NumberLists.AsSpan(values);
        for (int i = 0; i < sizes.Length; i++)
        {
            double allowed = double.MaxNative(options.Tolerance * Math.Abs(found[i]), options.AbsoluteTolerance);
            if (sizes[i] * LargestGrowth > allowed && sizes[i] <= allowed)
            {
                return errors;
            }
        }

        return new RoundedErrors(errors);
    }

    public IEnumerator<double> GetEnumerator() => exact.Select(ShortestDouble.RoundUp).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
