using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RuinService.Numerics;

/// <summary>Vectorised loops over real and complex spans.</summary>
internal static class Vectors
{
    /// <summary>target += scale·source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        source = source[..target.Length];
        ref double to = ref MemoryMarshal.GetReference(target), from = ref MemoryMarshal.GetReference(source);
        int i = 0;
        if (Vector.IsHardwareAccelerated)
        {
            var factor = new Vector<double>(scale);
            for (; i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
            {
                Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(ref from, (nuint)i), Vector.LoadUnsafe(ref to, (nuint)i)).StoreUnsafe(ref to, (nuint)i);
            }
        }

        for (; i < target.Length; i++)
        {
            target[i] += scale * source[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> target, double scale)
    {
        ref double to = ref MemoryMarshal.GetReference(target);
        int i = 0;
        for (; Vector.IsHardwareAccelerated && i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.LoadUnsafe(ref to, (nuint)i) * scale).StoreUnsafe(ref to, (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] *= scale;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];
        ref double a = ref MemoryMarshal.GetReference(left), b = ref MemoryMarshal.GetReference(right);
        var sums = Vector<double>.Zero;
        int i = 0;
        for (; Vector.IsHardwareAccelerated && i <= left.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, (nuint)i), Vector.LoadUnsafe(ref b, (nuint)i), sums);
        }

        double sum = Vector.Sum(sums);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double AbsoluteSum(ReadOnlySpan<double> values)
    {
        ref double first = ref MemoryMarshal.GetReference(values);
        var sums = Vector<double>.Zero;
        int i = 0;
        for (; Vector.IsHardwareAccelerated && i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += Vector.Abs(Vector.LoadUnsafe(ref first, (nuint)i));
        }

        double sum = Vector.Sum(sums);
        for (; i < values.Length; i++)
        {
            sum += Math.Abs(values[i]);
        }

        return sum;
    }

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

    public static void Scale(this Span<Complex> target, Complex scale)
    {
        foreach (ref Complex cell in target)
        {
            cell *= scale;
        }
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

    private static ref double Parts(ReadOnlySpan<Complex> values) => ref Unsafe.As<Complex, double>(ref MemoryMarshal.GetReference(values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Swapped(Vector256<double> pairs) => Vector256.Shuffle(pairs, Vector256.Create(1L, 0, 3, 2));
}
