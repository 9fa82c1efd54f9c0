using System.Collections.Concurrent;
using System.Numerics;

namespace RuinService.Numerics;

/// <summary>The solution on one panel, as a series in the Legendre polynomials of 2(x − Start)/Width − 1.</summary>
internal sealed class Panel(double start, double width, Complex[] origin, ComplexMatrix stages, PanelBasis basis)
{
    private Complex[]? _end;

    public double Start => start;

    public double Width => width;

    /// <summary>The value at the upper end, which is right to twice the degree.</summary>
    public Complex[] End => _end ??= Sum(1, basis.AtEnd);

    public Complex[] Coefficient(int degree) => Sum(degree == 0 ? 1 : 0, basis.ToLegendre.Row(degree));

    /// <summary>Σ weights[degree]·Coefficient(degree).</summary>
    public Complex[] Combine(ReadOnlySpan<Complex> weights)
    {
        var mixed = new Complex[basis.Size];
        basis.ToLegendre.AddRows(mixed, weights);
        return Sum(weights[0], mixed);
    }

    /// <summary>The Legendre coefficients of the product with a row.</summary>
    public Complex[] Project(ReadOnlySpan<Complex> row)
    {
        Complex[] coefficients = basis.ToLegendre.Apply(stages.Apply(row));
        coefficients[0] += Vectors.Dot(row, origin);
        return coefficients;
    }

    private Complex[] Sum(Complex originWeight, ReadOnlySpan<Complex> stageWeights)
    {
        var sum = new Complex[origin.Length];
        stages.AddRows(sum, stageWeights);
        Vectors.AddScaled(sum, originWeight, origin);
        return sum;
    }
}

/// <summary>The upwind derivative on orthonormal Legendre polynomials, in Schur form so that a panel needs only shifted solves.</summary>
internal sealed class PanelBasis
{
    private static readonly ConcurrentDictionary<int, PanelBasis> Bases = new();

    private PanelBasis(int size)
    {
        var derivative = new ComplexMatrix(size, size);
        var scale = new ComplexMatrix(size, size);
        for (int i = 0; i < size; i++)
        {
            scale[i, i] = Math.Sqrt((2 * i) + 1);
            for (int j = 0; j < size; j++)
            {
                derivative[i, j] = Math.Sqrt(((2 * i) + 1) * ((2 * j) + 1)) * (j < i && (i - j) % 2 == 1 ? -1 : 1);
            }
        }

        Form = new Schur(derivative);
        ToLegendre = scale * Form.Basis;
        Constant = Array.ConvertAll(Form.Basis.Row(0).ToArray(), Complex.Conjugate);
        Entering = Form.Triangle.Apply(Constant);
        AtEnd = new Complex[size];
        ToLegendre.AddRows(AtEnd, [.. Enumerable.Repeat(Complex.One, size)]);
    }

    public int Size => AtEnd.Length;

    public Schur Form { get; }

    public ComplexMatrix ToLegendre { get; }

    /// <summary>The polynomial 1.</summary>
    public Complex[] Constant { get; }

    /// <summary>Its upwind derivative: how the value at the lower end enters a panel.</summary>
    public Complex[] Entering { get; }

    public Complex[] AtEnd { get; }

    public static PanelBasis Of(int size) => Bases.GetOrAdd(size, static n => new PanelBasis(n));
}
