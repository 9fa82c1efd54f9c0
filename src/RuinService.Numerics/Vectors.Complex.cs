using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RuinService.Numerics;

/// <summary>Vectorised loops over complex spans.</summary>
internal static partial class Vectors
{
    /// <summary>target += scale·source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<Complex> target, Complex scale, ReadOnlySpan<Complex> source)
    {
        source = source[..target.Length];
        int i = 0;
        if (Vector256.IsHardwareAccelerated)
        {
            ref double to = ref Parts(target), from = ref Parts(source);
            var real = Vector256.Create(scale.Real);
            var imaginary = Vector256.Create(-scale.Imaginary, scale.Imaginary, -scale.Imaginary, scale.Imaginary);
            for (; i < target.Length - 1; i += 2)
            {
                var x = Vector256.LoadUnsafe(ref from, (nuint)(2 * i));
                var sum = Vector256.MultiplyAddEstimate(real, x, Vector256.LoadUnsafe(ref to, (nuint)(2 * i)));
                Vector256.MultiplyAddEstimate(imaginary, Swapped(x), sum).StoreUnsafe(ref to, (nuint)(2 * i));
            }
        }

        for (; i < target.Length; i++)
        {
            target[i] += scale * source[i];
        }
    }

    /// <summary>target += Σ weights[i]·(row i), for rows as long as the target that lie one after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRows(Span<Complex> target, ReadOnlySpan<Complex> weights, ReadOnlySpan<Complex> rows)
    {
        int length = target.Length, done = 0;
        rows = rows[..(weights.Length * length)];
        for (; Vector256.IsHardwareAccelerated && done <= length - 8; done += 8)
        {
            // The sums stay in registers, and the parts of the weights are combined only at the end.
            ref double to = ref Parts(target[done..]), from = ref Unsafe.Add(ref Parts(rows), 2 * done);
            Vector256<double> a = default, b = default, c = default, d = default, ai = default, bi = default, ci = default, di = default;
            for (int i = 0; i < weights.Length; i++)
            {
                Vector256<double> real = Vector256.Create(weights[i].Real), imaginary = Vector256.Create(weights[i].Imaginary);
                ref double row = ref Unsafe.Add(ref from, 2 * (nint)i * length);
                Accumulate(ref a, ref ai, real, imaginary, Vector256.LoadUnsafe(ref row));
                Accumulate(ref b, ref bi, real, imaginary, Vector256.LoadUnsafe(ref row, 4));
                Accumulate(ref c, ref ci, real, imaginary, Vector256.LoadUnsafe(ref row, 8));
                Accumulate(ref d, ref di, real, imaginary, Vector256.LoadUnsafe(ref row, 12));
            }

            (Vector256.LoadUnsafe(ref to) + a + TimesI(ai)).StoreUnsafe(ref to);
            (Vector256.LoadUnsafe(ref to, 4) + b + TimesI(bi)).StoreUnsafe(ref to, 4);
            (Vector256.LoadUnsafe(ref to, 8) + c + TimesI(ci)).StoreUnsafe(ref to, 8);
            (Vector256.LoadUnsafe(ref to, 12) + d + TimesI(di)).StoreUnsafe(ref to, 12);
        }

        for (; done < length; done++)
        {
            Complex sum = 0;
            for (int i = 0; i < weights.Length; i++)
            {
                sum = MultiplyAdd(weights[i], rows[(i * length) + done], sum);
            }

            target[done] += sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(this Span<Complex> target, Complex scale)
    {
        int i = 0;
        ref double to = ref Parts(target);
        for (; Vector256.IsHardwareAccelerated && i < target.Length - 1; i += 2)
        {
            var x = Vector256.LoadUnsafe(ref to, (nuint)(2 * i));
            ((x * scale.Real) + TimesI(x * scale.Imaginary)).StoreUnsafe(ref to, (nuint)(2 * i));
        }

        for (; i < target.Length; i++)
        {
            target[i] *= scale;
        }
    }

    /// <summary>target = 1/(shift − values), element by element. A real difference is inverted with one rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InvertShifted(Span<Complex> target, Complex shift, ReadOnlySpan<Complex> values)
    {
        values = values[..target.Length];
        ref double to = ref Parts(target), from = ref Parts(values);
        var shifts = Vector256.Create(shift.Real, shift.Imaginary, shift.Real, shift.Imaginary);
        for (int i = 0; i < target.Length; i++)
        {
            for (; Vector256.IsHardwareAccelerated && i < target.Length - 2; i += 2)
            {
                Vector256<double> z = shifts - Vector256.LoadUnsafe(ref from, (nuint)(2 * i)), square = (z * z) + Swapped(z * z);
                if (!Vector256.AllWhereAllBitsSet(Vector256.IsNormal(square)))
                {
                    break;
                }

                var isReal = Vector256.Shuffle(Vector256.Equals(z, Vector256<double>.Zero), Vector256.Create(1L, 1, 3, 3));
                var top = Vector256.ConditionalSelect(isReal, Vector256.Create(1.0, 0, 1, 0), z * Vector256.Create(1.0, -1, 1, -1));
                (top / Vector256.ConditionalSelect(isReal, Vector256.Shuffle(z, Vector256.Create(0L, 0, 2, 2)), square)).StoreUnsafe(ref to, (nuint)(2 * i));
            }

            Complex difference = shift - values[i];
            target[i] = difference.Imaginary == 0 ? 1 / difference.Real : 1 / difference;
        }
    }

    /// <summary>Σ weights·<see cref="Size"/>(values).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double WeightedSize(ReadOnlySpan<double> weights, ReadOnlySpan<Complex> values)
    {
        weights = weights[..values.Length];
        ref double from = ref Parts(values);
        Vector256<double> low = default, high = default;
        int i = 0;
        for (; Vector256.IsHardwareAccelerated && i <= values.Length - 4; i += 4)
        {
            var four = Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(weights), (nuint)i);
            low += Vector256.Shuffle(four, Vector256.Create(0L, 0, 1, 1)) * Vector256.Abs(Vector256.LoadUnsafe(ref from, (nuint)(2 * i)));
            high += Vector256.Shuffle(four, Vector256.Create(2L, 2, 3, 3)) * Vector256.Abs(Vector256.LoadUnsafe(ref from, (nuint)((2 * i) + 4)));
        }

        double sum = Vector256.Sum(low + high);
        for (; i < values.Length; i++)
        {
            sum += weights[i] * values[i].Size();
        }

        return sum;
    }

    /// <summary>target = left·right, element by element. The spans may be the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Span<Complex> target, ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right)
    {
        left = left[..target.Length];
        right = right[..target.Length];
        int i = 0;
        if (Vector256.IsHardwareAccelerated)
        {
            ref double to = ref Parts(target), a = ref Parts(left), b = ref Parts(right);
            var signs = Vector256.Create(-1.0, 1, -1, 1);
            for (; i < target.Length - 1; i += 2)
            {
                Vector256<double> x = Vector256.LoadUnsafe(ref a, (nuint)(2 * i)), y = Vector256.LoadUnsafe(ref b, (nuint)(2 * i));
                var real = Vector256.Shuffle(x, Vector256.Create(0L, 0, 2, 2));
                var imaginary = Vector256.Shuffle(x, Vector256.Create(1L, 1, 3, 3)) * signs;
                Vector256.MultiplyAddEstimate(imaginary, Swapped(y), real * y).StoreUnsafe(ref to, (nuint)(2 * i));
            }
        }

        for (; i < target.Length; i++)
        {
            target[i] = left[i] * right[i];
        }
    }

    /// <summary>Σ left·right, without conjugation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Dot(ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right)
    {
        right = right[..left.Length];
        Complex sum = 0;
        int i = 0;
        if (Vector256.IsHardwareAccelerated && left.Length > 3)
        {
            ref double a = ref Parts(left), b = ref Parts(right);
            Vector256<double> straight = default, crossed = default;
            for (; i < left.Length - 1; i += 2)
            {
                Vector256<double> x = Vector256.LoadUnsafe(ref a, (nuint)(2 * i)), y = Vector256.LoadUnsafe(ref b, (nuint)(2 * i));
                straight = Vector256.MultiplyAddEstimate(x, y, straight);
                crossed = Vector256.MultiplyAddEstimate(x, Swapped(y), crossed);
            }

            sum = new Complex(straight[0] - straight[1] + (straight[2] - straight[3]), Vector256.Sum(crossed));
        }

        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>|re| + |im|: within √2 of the modulus, and far cheaper.</summary>
    public static double Size(this Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);

    /// <summary>a·b + c. The framework's product is too long to be inlined into a hot loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex MultiplyAdd(Complex a, Complex b, Complex c) =>
        new((a.Real * b.Real) - (a.Imaginary * b.Imaginary) + c.Real, (a.Real * b.Imaginary) + (a.Imaginary * b.Real) + c.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(ref Vector256<double> byReal, ref Vector256<double> byImaginary, Vector256<double> real, Vector256<double> imaginary, Vector256<double> x) =>
        (byReal, byImaginary) = (Vector256.MultiplyAddEstimate(real, x, byReal), Vector256.MultiplyAddEstimate(imaginary, x, byImaginary));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> TimesI(Vector256<double> pairs) => Swapped(pairs) * Vector256.Create(-1.0, 1, -1, 1);

    private static ref double Parts(ReadOnlySpan<Complex> values) => ref Unsafe.As<Complex, double>(ref MemoryMarshal.GetReference(values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Swapped(Vector256<double> pairs) => Vector256.Shuffle(pairs, Vector256.Create(1L, 0, 3, 2));
}
