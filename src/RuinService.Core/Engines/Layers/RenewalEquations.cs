using System.Numerics;
using System.Runtime.InteropServices;
using RuinService.Core.Engines.Phases;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>A cell whose only unknown is g, the value just after a claim.</summary>
/// <remarks>
/// In a phase of the wait f = ω·g + d, with ω its mass, and the start of the wait must give back g: a·d = 0.
/// Each d is found for all columns at once: the p coefficients of g, the n phases of N at the bottom, and three for the escape.
/// Subtracting from each Legendre moment the one two degrees lower makes the equation of a phase tridiagonal.
/// </remarks>
internal sealed class RenewalEquations(CellProblem problem, RenewalWaiting waiting)
{
    private readonly int _terms = problem.Kernel.Terms;
    private readonly Columns _columns = new(problem.Kernel.Terms + problem.Claims.Order);

    private Cell Cell { get; } = problem.Cell;

    private ClaimKernel Kernel => problem.Kernel;

    public ResponseSlab Respond()
    {
        var (start, atBottom) = Eliminate();
        ComplexMatrix matrix = new(_terms, _terms), response = new(_terms, _columns.Count - _terms), bottoms = new(atBottom.Rows, response.Columns);
        for (int j = 0; j < _terms; j++)
        {
            Vectors.AddScaled(matrix.Row(j), -1, start.Row(j));
            start.Row(j)[_terms..].CopyTo(response.Row(j));
        }

        var system = new ComplexLu(matrix);
        system.Solve(response);
        for (int i = 0; i < bottoms.Rows; i++)
        {
            atBottom.Row(i)[_terms..].CopyTo(bottoms.Row(i));
            response.AddRows(bottoms.Row(i), atBottom.Row(i)[.._terms]);
        }

        Complex[] last = [.. new Complex[_terms - 1], 1];
        system.SolveLeft(last);
        double noiseGain = 0;
        for (int j = 0; j < _terms; j++)
        {
            noiseGain += last[j].Size() * (start.Row(j)[.._terms].Largest() + (((2 * j) + 1) * Kernel.Shortfall[0][0, 0].Size()));
        }

        return new ResponseSlab(problem, response, bottoms, noiseGain);
    }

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
    private (ComplexMatrix Start, ComplexMatrix Bottoms) Eliminate()
    {
        Complex killing = problem.Killing;
        PhaseForm wait = waiting.Wait;
        ComplexMatrix start = new(_terms, _columns.Count), bottoms = new(wait.Order, _columns.Count), atClaim = AtClaim();
        var solved = new ComplexMatrix[wait.Order];
        Stack<ComplexMatrix> spare = [];
        for (int i = wait.Order - 1, next = wait.Links.Length - 1; i >= 0; i--)
        {
            ComplexMatrix d = solved[i] = spare.TryPop(out ComplexMatrix? free) ? free : new ComplexMatrix(_terms, _columns.Count);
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
        ComplexMatrix moments = new(_terms, _columns.Count), differences = new(_terms, _columns.Count);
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
        Span<Complex> descent = problem.Above.Phases.Row(phase);
        for (int k = 0; k < _terms; k++)
        {
            row[k] = Vectors.Dot(descent, Kernel.Outflow.Row(k));
        }

        Kernel.Carry(row[_terms.._columns.Escape], descent, asRow: true);
        (row[_columns.Escape], row[_columns.Passage]) = (problem.Above.Escape[phase], mass);
        Vectors.Scale(MemoryMarshal.Cast<Complex, double>(row), 2 * Cell.TopPremium(0));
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

        sides[0, _columns.Killing] += mass * killing;
        sides[1, _columns.Killing] -= mass * killing;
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
            sides.Row(j).Scale(inverse);
        }

        for (int j = _terms - 2; j >= 0; j--)
        {
            Vectors.AddScaled(sides.Row(j), -uppers[j], sides.Row(j + 1));
        }
    }
}
