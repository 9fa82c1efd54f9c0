using System.Numerics;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra.Double;

namespace RuinService.Numerics.Tests;

/// <summary>Each vector path against a scalar one. CI runs these again with hardware intrinsics switched off.</summary>
public sealed class KernelTests
{
    public static TheoryData<int> Sizes => [1, 2, 3, 4, 7, 8, 9, 13, 24, 25, 50, 131];

    [Theory]
    [MemberData(nameof(Sizes))]
    public unsafe void Product_EveryVectorWidth_MatchesThreeLoops(int size)
    {
        var random = new Random(size);
        int rows = size + 2, depth = size, columns = (size + 7) / 8 * 8;
        double[] a = Fill(random, rows * depth), b = Fill(random, depth * columns), start = Fill(random, rows * columns), expected = [.. start];
        for (int i = 0; i < rows * columns; i++)
        {
            expected[i] -= 0.5 * Enumerable.Range(0, depth).Sum(k => a[(i / columns * depth) + k] * b[(k * columns) + (i % columns)]);
        }

        Action<int, int, int, double, Strided, Strided, Strided>[] kernels =
        [
            ProductKernel.Add,
            ProductKernel.Add<Lanes512, Vector512<double>>,
            ProductKernel.Add<Lanes256, Vector256<double>>,
            ProductKernel.Add<Lanes128, Vector128<double>>,
            ProductKernel.Add<ScalarLane, double>,
        ];
        foreach (var kernel in kernels)
        {
            double[] c = [.. start];
            fixed (double* pa = a, pb = b, pc = c)
            {
                kernel(rows, columns, depth, -0.5, new(pa, depth), new(pb, columns), new(pc, columns));
            }

            Assert.All(expected.Zip(c), pair => Assert.Equal(pair.First, pair.Second, 1e-13));
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void RealLoops_AnyLength_MatchScalarSums(int size)
    {
        var random = new Random(size);
        double[] x = Fill(random, size), y = Fill(random, size), sum = [.. y], scaled = [.. x];
        Vectors.AddScaled(sum, 3, x);
        Vectors.Scale(scaled, 3);

        Assert.Equal(x.Zip(y, (a, b) => a * b).Sum(), Vectors.Dot(x, y), 1e-13);
        Assert.Equal(x.Sum(Math.Abs), Vectors.AbsoluteSum(x), 1e-12);
        Assert.Equal(x.Select(a => 3 * a), scaled);
        Assert.All(Enumerable.Range(0, size), i => Assert.Equal(y[i] + (3 * x[i]), sum[i], 1e-14));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void ComplexLoops_AnyLength_MatchScalarSums(int size)
    {
        var random = new Random(size);
        Complex[] x = FillComplex(random, 1, size).Cells, y = FillComplex(random, 1, size).Cells, sum = [.. y], product = new Complex[size];
        Vectors.AddScaled(sum, new Complex(2, -3), x);
        Vectors.Multiply(product, x, y);

        Assert.InRange((x.Zip(y, (a, b) => a * b).Aggregate(Complex.Add) - Vectors.Dot(x, y)).Magnitude, 0, 1e-13);
        Assert.All(Enumerable.Range(0, size), i => Assert.InRange((y[i] + (new Complex(2, -3) * x[i]) - sum[i]).Magnitude, 0, 1e-14));
        Assert.All(Enumerable.Range(0, size), i => Assert.InRange(((x[i] * y[i]) - product[i]).Magnitude, 0, 1e-15));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void RowSumsScalingAndSizes_AnyLength_MatchScalarSums(int size)
    {
        var random = new Random(size);
        ComplexMatrix rows = FillComplex(random, 5, size);
        Complex[] factors = FillComplex(random, 1, 5).Cells, x = FillComplex(random, 1, size).Cells, sum = [.. x], scaled = [.. x];
        double[] weights = Fill(random, size);
        Vectors.AddRows(sum, factors, rows.Cells);
        scaled.AsSpan().Scale(factors[0]);

        AssertNear([.. x.Select((start, k) => factors.Select((factor, i) => factor * rows[i, k]).Aggregate(start, Complex.Add))], sum);
        AssertNear([.. x.Select(value => value * factors[0])], scaled);
        Assert.Equal(x.Zip(weights, (value, weight) => weight * (Math.Abs(value.Real) + Math.Abs(value.Imaginary))).Sum(), Vectors.WeightedSize(weights, x), 1e-13);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void InvertShifted_RealComplexAndExtremeValues_MatchesDivision(int size)
    {
        var random = new Random(size);
        double[] scales = [1, 1, 1, 1, 1e-200, 1e200];
        Complex[] values = [.. FillComplex(random, 1, size).Cells.Select(value => random.GetItems(scales, 1)[0] * (random.Next(2) == 0 ? value : value.Real))];
        foreach (Complex shift in new Complex[] { 0, 2, new(0.5, 3) })
        {
            var inverses = new Complex[size];
            Vectors.InvertShifted(inverses, shift, values);

            Assert.All(values.Zip(inverses, (value, inverse) => (Difference: shift - value, Inverse: inverse)), pair =>
                Assert.InRange(((1 / pair.Difference) - pair.Inverse).Magnitude * pair.Difference.Magnitude, 0, pair.Difference.Imaginary == 0 ? 0 : 1e-15));
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Lu_RandomMatrix_MatchesMathNet(int size)
    {
        var random = new Random(size);
        double[][] rows = [.. Enumerable.Range(0, size).Select(_ => Fill(random, size))];
        var expected = DenseMatrix.OfRowArrays(rows).Inverse();
        double tolerance = 1e-11 * expected.InfinityNorm();
        var lu = new Lu(Matrix.FromRows(rows));
        Matrix inverse = lu.Inverse();

        Assert.All(expected.EnumerateIndexed(), cell => Assert.Equal(cell.Item3, inverse[cell.Item1, cell.Item2], tolerance));
        Assert.All((expected * DenseVector.OfArray(rows[0])).Zip(lu.Solve(rows[0])), pair => Assert.Equal(pair.First, pair.Second, tolerance));
    }

    // The terms zᵏ give the generating function e^(−x(1 − z)).
    [Theory]
    [MemberData(nameof(Sizes))]
    public void PoissonMixture_GeometricTerms_MatchesTheGeneratingFunction(int size)
    {
        double[] points = [.. Enumerable.Range(1, size).Select(i => 200.0 * i / size)];

        double[] values = PoissonMixture.Evaluate([.. Enumerable.Range(0, PoissonMixture.TermsFor(600)).Select(k => Math.Pow(0.5, k))], 3, points);

        Assert.All(points.Zip(values), pair => Assert.Equal(1, pair.Second / Math.Exp(-3 * pair.First / 2), 2e-13));
    }

    [Fact]
    public void Lu_SingularMatrix_Throws() => Assert.Throws<NumericalException>(() => new Lu(Matrix.FromRows([[1, 2], [2, 4]])));

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(17)]
    public void ComplexLu_RandomMatrix_SolvesFromBothSides(int size)
    {
        var random = new Random(size);
        ComplexMatrix a = FillComplex(random, size, size), x = FillComplex(random, size, size);
        var lu = new ComplexLu(a.Clone());
        Complex[] column = a.Apply(x.Row(0)), row = (x * a).Row(0).ToArray();
        lu.Solve(column);
        lu.SolveLeft(row);

        AssertNear(x.Cells, lu.Solve(a * x).Cells);
        AssertNear(x.Row(0).ToArray(), column);
        AssertNear(x.Row(0).ToArray(), row);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    [InlineData(30)]
    public void Schur_CyclicShift_FindsTheRootsOfUnity(int size)
    {
        var shift = new ComplexMatrix(size, size);
        for (int i = 0; i < size; i++)
        {
            shift[i, (i + 1) % size] = 1;
        }

        var schur = new Schur(shift);

        AssertNear((shift * schur.Basis).Cells, (schur.Basis * schur.Triangle).Cells);
        Assert.All(Enumerable.Range(0, size), k => Assert.Contains(schur.Eigenvalues, root => (root - Complex.FromPolarCoordinates(1, Math.Tau * k / size)).Magnitude < 1e-13));
    }

    private static void AssertNear(Complex[] expected, Complex[] actual) =>
        Assert.All(expected.Zip(actual), pair => Assert.InRange((pair.First - pair.Second).Magnitude, 0, 1e-12));

    private static double[] Fill(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];

    private static ComplexMatrix FillComplex(Random random, int rows, int columns)
    {
        var matrix = new ComplexMatrix(rows, columns);
        Fill(random, rows * columns).Zip(Fill(random, rows * columns), (re, im) => new Complex(re, im)).ToArray().CopyTo(matrix.Cells, 0);
        return matrix;
    }
}
