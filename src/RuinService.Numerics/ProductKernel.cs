using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RuinService.Numerics;

/// <summary>C += scale·A·B on row-major storage, blocked in registers.</summary>
/// <remarks>The column count must be a whole number of vectors; <see cref="Matrix"/> pads its rows to see to that.</remarks>
internal static unsafe class ProductKernel
{
    // A strip of B this deep stays in the first-level cache while the rows of A pass over it.
    private const int Depth = 128;

    /// <summary>Doubles in the widest vector that this processor accelerates.</summary>
    public static int Width =>
        Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : Vector128.IsHardwareAccelerated ? 2 : 1;

    public static void Add(int rows, int columns, int depth, double scale, Strided a, Strided b, Strided c)
    {
        switch (Width)
        {
            case 8: Add<Lanes512, Vector512<double>>(rows, columns, depth, scale, a, b, c); break;
            case 4: Add<Lanes256, Vector256<double>>(rows, columns, depth, scale, a, b, c); break;
            case 2: Add<Lanes128, Vector128<double>>(rows, columns, depth, scale, a, b, c); break;
            default: Add<ScalarLane, double>(rows, columns, depth, scale, a, b, c); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add<TLanes, TVector>(int rows, int columns, int depth, double scale, Strided a, Strided b, Strided c)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        int lanes = TLanes.Count, wholeRows = rows & ~3;
        for (int k = 0; k < depth; k += Depth)
        {
            int steps = Math.Min(Depth, depth - k), j = 0;
            for (; j + (3 * lanes) <= columns; j += 3 * lanes)
            {
                for (int i = 0; i < wholeRows; i += 4)
                {
                    FourByThree<TLanes, TVector>(steps, scale, a.At(i, k), a.Stride, b.At(k, j), b.Stride, c.At(i, j), c.Stride);
                }
            }

            for (; j < columns; j += lanes)
            {
                for (int i = 0; i < wholeRows; i += 4)
                {
                    FourByOne<TLanes, TVector>(steps, scale, a.At(i, k), a.Stride, b.At(k, j), b.Stride, c.At(i, j), c.Stride);
                }
            }

            for (int i = wholeRows; i < rows; i++)
            {
                OneRow<TLanes, TVector>(columns, steps, scale, a.At(i, k), b.At(k, 0), b.Stride, c.At(i, 0));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FourByThree<TLanes, TVector>(int steps, double scale, double* a, nint aStride, double* b, nint bStride, double* c, nint cStride)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
        TVector s20 = default, s21 = default, s22 = default, s30 = default, s31 = default, s32 = default;
        nint third = 2 * aStride, fourth = 3 * aStride;
        for (double* end = a + steps; a < end; a++, b += bStride)
        {
            TVector b0 = TLanes.Load(b), b1 = TLanes.Load(b + TLanes.Count), b2 = TLanes.Load(b + (2 * TLanes.Count));
            TVector x = TLanes.Broadcast(a[0]);
            s00 = TLanes.MultiplyAdd(x, b0, s00);
            s01 = TLanes.MultiplyAdd(x, b1, s01);
            s02 = TLanes.MultiplyAdd(x, b2, s02);
            x = TLanes.Broadcast(a[aStride]);
            s10 = TLanes.MultiplyAdd(x, b0, s10);
            s11 = TLanes.MultiplyAdd(x, b1, s11);
            s12 = TLanes.MultiplyAdd(x, b2, s12);
            x = TLanes.Broadcast(a[third]);
            s20 = TLanes.MultiplyAdd(x, b0, s20);
            s21 = TLanes.MultiplyAdd(x, b1, s21);
            s22 = TLanes.MultiplyAdd(x, b2, s22);
            x = TLanes.Broadcast(a[fourth]);
            s30 = TLanes.MultiplyAdd(x, b0, s30);
            s31 = TLanes.MultiplyAdd(x, b1, s31);
            s32 = TLanes.MultiplyAdd(x, b2, s32);
        }

        TVector factor = TLanes.Broadcast(scale);
        Accumulate<TLanes, TVector>(factor, s00, s01, s02, c);
        Accumulate<TLanes, TVector>(factor, s10, s11, s12, c + cStride);
        Accumulate<TLanes, TVector>(factor, s20, s21, s22, c + (2 * cStride));
        Accumulate<TLanes, TVector>(factor, s30, s31, s32, c + (3 * cStride));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FourByOne<TLanes, TVector>(int steps, double scale, double* a, nint aStride, double* b, nint bStride, double* c, nint cStride)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector s0 = default, s1 = default, s2 = default, s3 = default;
        nint third = 2 * aStride, fourth = 3 * aStride;
        for (double* end = a + steps; a < end; a++, b += bStride)
        {
            TVector row = TLanes.Load(b);
            s0 = TLanes.MultiplyAdd(TLanes.Broadcast(a[0]), row, s0);
            s1 = TLanes.MultiplyAdd(TLanes.Broadcast(a[aStride]), row, s1);
            s2 = TLanes.MultiplyAdd(TLanes.Broadcast(a[third]), row, s2);
            s3 = TLanes.MultiplyAdd(TLanes.Broadcast(a[fourth]), row, s3);
        }

        TVector factor = TLanes.Broadcast(scale);
        Accumulate<TLanes, TVector>(factor, s0, c);
        Accumulate<TLanes, TVector>(factor, s1, c + cStride);
        Accumulate<TLanes, TVector>(factor, s2, c + (2 * cStride));
        Accumulate<TLanes, TVector>(factor, s3, c + (3 * cStride));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OneRow<TLanes, TVector>(int columns, int steps, double scale, double* a, double* b, nint bStride, double* c)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector factor = TLanes.Broadcast(scale);
        int j = 0;
        for (; j + (3 * TLanes.Count) <= columns; j += 3 * TLanes.Count)
        {
            TVector s0 = default, s1 = default, s2 = default;
            double* row = b + j;
            for (int k = 0; k < steps; k++, row += bStride)
            {
                TVector x = TLanes.Broadcast(a[k]);
                s0 = TLanes.MultiplyAdd(x, TLanes.Load(row), s0);
                s1 = TLanes.MultiplyAdd(x, TLanes.Load(row + TLanes.Count), s1);
                s2 = TLanes.MultiplyAdd(x, TLanes.Load(row + (2 * TLanes.Count)), s2);
            }

            Accumulate<TLanes, TVector>(factor, s0, s1, s2, c + j);
        }

        for (; j < columns; j += TLanes.Count)
        {
            TVector sum = default;
            double* row = b + j;
            for (int k = 0; k < steps; k++, row += bStride)
            {
                sum = TLanes.MultiplyAdd(TLanes.Broadcast(a[k]), TLanes.Load(row), sum);
            }

            Accumulate<TLanes, TVector>(factor, sum, c + j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TLanes, TVector>(TVector factor, TVector first, TVector second, TVector third, double* c)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        Accumulate<TLanes, TVector>(factor, first, c);
        Accumulate<TLanes, TVector>(factor, second, c + TLanes.Count);
        Accumulate<TLanes, TVector>(factor, third, c + (2 * TLanes.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TLanes, TVector>(TVector factor, TVector sum, double* c)
        where TLanes : ILanes<TVector>
        where TVector : struct => TLanes.Store(TLanes.MultiplyAdd(factor, sum, TLanes.Load(c)), c);
}

/// <summary>The corner of a row-major block, and the distance between its rows.</summary>
internal readonly unsafe struct Strided(double* origin, nint stride)
{
    public nint Stride => stride;

    public double* At(int row, int column) => origin + (row * stride) + column;

    public Strided From(int row, int column) => new(At(row, column), stride);
}
