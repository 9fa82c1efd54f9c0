using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>A cell whose only unknown is g, the value just after a claim.</summary>
/// <remarks>
/// In a phase of the wait f = ω·g + d, with ω its mass, and the start of the wait must give back g: a·d = 0.
/// Each d is found for all columns at once: the p coefficients of g, the n phases of N at the bottom, and three for the escape.
/// Subtracting from each Legendre moment the one two degrees lower makes the equation of a phase tridiagonal.
/// </remarks>
internal sealed class RenewalSlab : Slab
{
    private readonly int _terms;

    // The series of g for each column beyond its own.
    private readonly ComplexMatrix _response;

    public RenewalSlab(ClaimPhases claims, RenewalWaiting waiting, ClaimKernel kernel, Cell cell, FirstDescent above, Complex discount)
        : base(claims, kernel, cell, above)
    {
        _terms = kernel.Inflow.Rows;
        int m = waiting.Wait.Order, n = claims.Order;
        var (start, bottoms) = Eliminate(waiting, cell.Width * discount);
        var matrix = new ComplexMatrix(_terms, _terms);
        _response = new ComplexMatrix(_terms, Columns - _terms);
        for (int j = 0; j < _terms; j++)
        {
            Vectors.AddScaled(matrix.Row(j), -1, start.Row(j));
            start.Row(j)[_terms..].CopyTo(_response.Row(j));
        }

        var system = new ComplexLu(matrix);
        system.Solve(_response);
        Complex[] last = [.. new Complex[_terms - 1], 1];
        system.SolveLeft(last);
        for (int j = 0; j < _terms; j++)
        {
            NoiseGain += last[j].Size() * (start.Row(j)[.._terms].Largest() + (((2 * j) + 1) * kernel.Shortfall[0][0, 0].Size()));
        }

        var phases = new ComplexMatrix(m, n);
        var escape = new Complex[m];
        double mass = waiting.Mass.Largest(), chance = above.Escape.Largest();
        for (int i = 0; i < m; i++)
        {
            Span<Complex> row = bottoms.Row(i);
            _response.AddRows(row[_terms..], row[.._terms]);
            row.Slice(_terms, n).CopyTo(phases.Row(i));
            escape[i] = row[EscapeColumn] + row[KillingColumn];
            Growth = Math.Max(Growth, row[EscapeColumn].Size() / chance);
            Passage = Math.Max(Passage, row[PassageColumn].Magnitude / mass);
        }

        Below = new FirstDescent(phases, escape, above.Exponent).Balanced(claims.Mass, waiting.Mass, discount != 0);
    }

    public override FirstDescent Below { get; }

    public override long Bytes => 384 + _response.Bytes + Below.Phases.Bytes + (16L * Below.Escape.Length);

    private int EscapeColumn => _terms + Claims.Order;

    private int KillingColumn => EscapeColumn + 1;

    private int PassageColumn => EscapeColumn + 2;

    private int Columns => EscapeColumn + 3;

    public override ComplexMatrix Solve(Complex[] entering, bool escapes)
    {
        var series = new ComplexMatrix(1, _terms);
        for (int k = 0; k < _terms; k++)
        {
            series[0, k] = Vectors.Dot(entering, _response.Row(k)) + (escapes ? _response[k, EscapeColumn - _terms] + _response[k, KillingColumn - _terms] : 0);
        }

        return series;
    }

    public override double Gross(Complex[] entering) => Gross(entering, _response.Row(0));

    // target += scale·(source[j + 1] − source[j − 1]), folded back at both ends. A series is turned into moments first.
    private static void AddDifferences(ComplexMatrix target, Complex scale, ComplexMatrix source, bool isSeries)
    {
        for (int j = 0; j < target.Rows; j++)
        {
            int higher = Math.Min(j + 1, target.Rows - 1), lower = Math.Max(j - 1, 0);
            Vectors.AddScaled(target.Row(j), scale / (isSeries ? (2 * higher) + 1 : 1), source.Row(higher));
            Vectors.AddScaled(target.Row(j), (j == 0 ? scale : -scale) / (isSeries ? (2 * lower) + 1 : 1), source.Row(lower));
        }
    }

    // The series of a·d, and f at the bottom in each phase, for every column.
    private (ComplexMatrix Start, ComplexMatrix Bottoms) Eliminate(RenewalWaiting waiting, Complex killing)
    {
        PhaseForm wait = waiting.Wait;
        ComplexMatrix start = new(_terms, Columns), bottoms = new(wait.Order, Columns), atClaim = AtClaim();
        var solved = new ComplexMatrix[wait.Order];
        Stack<ComplexMatrix> spare = [];
        for (int i = wait.Order - 1, next = wait.Links.Length - 1; i >= 0; i--)
        {
            ComplexMatrix d = solved[i] = spare.TryPop(out ComplexMatrix? free) ? free : new ComplexMatrix(_terms, Columns);
            Array.Clear(d.Cells);
            AddTop(d.Row(0), i, waiting.Mass[i]);
            AddMass(d, waiting.Mass[i], killing);
            Vectors.AddScaled(d.Cells, Cell.Width * wait.Exit[i], atClaim.Cells);
            for (; next >= 0 && wait.Links[next].From == i; next--)
            {
                int to = wait.Links[next].To;
                AddDifferences(d, Cell.Width * wait.Links[next].Rate, solved[to], isSeries: true);
                if (waiting.FirstSource[to] == i)
                {
                    spare.Push(solved[to]);
                }
            }

            SolveBand(d, killing - (Cell.Width * wait.Diagonal[i]));
            Vectors.AddScaled(start.Cells, wait.Initial[i], d.Cells);
            for (int k = _terms - 1; k >= 0; k--)
            {
                Vectors.AddScaled(bottoms.Row(i), k % 2 == 0 ? 1 : -1, d.Row(k));
                bottoms[i, k] += k % 2 == 0 ? waiting.Mass[i] : -waiting.Mass[i];
            }

            if (waiting.FirstSource[i] == i)
            {
                spare.Push(d);
            }
        }

        return (start, bottoms);
    }

    // The differenced moments of α·N − g.
    private ComplexMatrix AtClaim()
    {
        ComplexMatrix moments = new(_terms, Columns), differences = new(_terms, Columns);
        for (int j = 0; j < _terms; j++)
        {
            Kernel.Inflow.Row(j).CopyTo(moments.Row(j)[_terms..]);
            Vectors.AddScaled(moments.Row(j)[.._terms], -1, Kernel.Shortfall[0].Row(j));
        }

        AddDifferences(differences, 1, moments, isSeries: false);
        return differences;
    }

    // The value that comes from above has equal moments, so it enters the first row only.
    private void AddTop(Span<Complex> row, int phase, Complex mass)
    {
        Span<Complex> descent = Above.Phases.Row(phase);
        for (int k = 0; k < _terms; k++)
        {
            row[k] = Vectors.Dot(descent, Kernel.Outflow.Row(k));
        }

        Kernel.Carry(row[_terms..EscapeColumn], descent, asRow: true);
        (row[EscapeColumn], row[PassageColumn]) = (Above.Escape[phase], mass);
        Vectors.Scale(System.Runtime.InteropServices.MemoryMarshal.Cast<Complex, double>(row), 2 * (Cell.Premium(0) + Cell.Rise));
    }

    // −ω(δg − p(x)g′), and the source ωδ of the escape.
    private void AddMass(ComplexMatrix sides, Complex mass, Complex killing)
    {
        for (int j = 0; j < _terms; j++)
        {
            var (lower, diagonal, upper) = Band(j, killing);
            sides[j, Math.Max(j - 1, 0)] -= mass * lower;
            sides[j, j] -= mass * diagonal;
            sides[j, Math.Min(j + 1, _terms - 1)] -= mass * upper;
        }

        sides[0, KillingColumn] += mass * killing;
        sides[1, KillingColumn] -= mass * killing;
    }

    // Row j of the differenced moments of σf − p(x)f′.
    private (Complex Lower, Complex Diagonal, Complex Upper) Band(int j, Complex sigma)
    {
        double rise = Cell.Rise, sum = (2 * Cell.Premium(0)) + rise;
        bool isFirst = j == 0, isLast = j == _terms - 1;
        return (
            isFirst ? 0 : (((j - 1) * rise) - sigma) / ((2 * j) - 1),
            isFirst ? sum + rise + sigma : isLast ? sum + ((sigma - (j * rise)) / ((2 * j) + 1)) : sum,
            isLast ? 0 : (sigma + ((j + 2) * rise)) / ((2 * j) + 3));
    }

    private void SolveBand(ComplexMatrix sides, Complex sigma)
    {
        Span<Complex> uppers = stackalloc Complex[_terms];
        for (int j = 0; j < _terms; j++)
        {
            var (lower, diagonal, upper) = Band(j, sigma);
            if (j > 0)
            {
                diagonal -= lower * uppers[j - 1];
                Vectors.AddScaled(sides.Row(j), -lower, sides.Row(j - 1));
            }

            Complex inverse = 1 / diagonal;
            uppers[j] = upper * inverse;
            foreach (ref Complex side in sides.Row(j))
            {
                side *= inverse;
            }
        }

        for (int j = _terms - 2; j >= 0; j--)
        {
            Vectors.AddScaled(sides.Row(j), -uppers[j], sides.Row(j + 1));
        }
    }
}
