using System.Numerics;
using System.Runtime.InteropServices;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>p(x)f′ = (δ − Q)f + Σ rates·(Kg − G·N(bottom)) tested against each Legendre polynomial, with Q = D₀ + D₁.</summary>
internal sealed class MarkovEquations
{
    // Changes of state on the way across a cell, from which on the states are solved as differences from the first.
    private const double WellMixed = 8;

    private readonly CellProblem _problem;
    private readonly int _states;
    private readonly int _terms;

    public MarkovEquations(CellProblem problem, Matrix generator)
    {
        (_problem, _states, _terms) = (problem, generator.Rows, problem.Kernel.Terms);
        (Scales, Sizes) = (new double[_states], new double[_states]);
        Carried = new ComplexMatrix(_states, problem.Claims.Order);
        Matrix = new ComplexMatrix(_states * _terms, _states * _terms);
        for (int state = 0; state < _states; state++)
        {
            double switches = -Cell.Width * generator[state, state];
            ByDifferences |= switches > WellMixed * Cell.TopPremium(state);
            Scales[state] = 1 / (Cell.TopPremium(state) + problem.Killing.Size() + switches);
            Kernel.Carry(Carried.Row(state), problem.Above.Phases.Row(state), asRow: true);
            Sizes[state] = AddTransport(state) + AddClaims(state);
        }

        AddSwitches(generator);
    }

    /// <summary>p rows and columns for each state.</summary>
    public ComplexMatrix Matrix { get; }

    /// <summary>What each state's rows were multiplied by.</summary>
    public double[] Scales { get; }

    /// <summary>How large the terms were, before scaling, whose rounding each state's rows hold.</summary>
    public double[] Sizes { get; }

    /// <summary>Whether the unknowns of every state but the first are differences from the first.</summary>
    public bool ByDifferences { get; }

    /// <summary>Ψ·e^(T·width): f at the top for each N at the bottom, had no claim come in between.</summary>
    public ComplexMatrix Carried { get; }

    private Cell Cell => _problem.Cell;

    private ClaimKernel Kernel => _problem.Kernel;

    /// <summary>Solves for every cause at once. With many states that is quicker, and smaller to keep, than the factors.</summary>
    public ResponseSlab Respond()
    {
        var columns = new Columns(_problem.Claims.Order);
        var response = new ComplexMatrix(Matrix.Rows, columns.Count + 1);
        for (int i = 0; i < response.Rows; i++)
        {
            var (state, j) = Math.DivRem(i, _terms);
            Span<Complex> row = response.Row(i);
            double top = Scales[state] * Cell.TopPremium(state);
            Vectors.AddScaled(row[..columns.Phases], top, Carried.Row(state));
            foreach (PhaseGroup group in _problem.Claims.Groups.Where(group => group.Rates[state] != 0))
            {
                Vectors.AddScaled(row[group.Phases], Scales[state] * Cell.Width * group.Rates[state], Kernel.Inflow.Row(j)[group.Phases]);
            }

            (row[columns.Escape], row[columns.Killing], row[columns.Passage]) = (top * _problem.Above.Escape[state], j == 0 ? Scales[state] * _problem.Killing : 0, top);

            // One more column stands for rounding, with signs that follow no pattern of the equations.
            row[^1] = 4 * Math.Cos((double)i * i) * Scales[state] * Sizes[state];
        }

        RealEmbedding.Solve(Matrix, response);
        var bottoms = new ComplexMatrix(_states, response.Columns);
        double noiseGain = 0;
        for (int i = 0; i < response.Rows; i++)
        {
            var (state, j) = Math.DivRem(i, _terms);
            Vectors.AddScaled(response.Row(i), ByDifferences && state > 0 ? 1 : 0, response.Row(j));
            Vectors.AddScaled(bottoms.Row(state), j % 2 == 0 ? 1 : -1, response.Row(i));
            noiseGain = Math.Max(noiseGain, j + 2 < _terms ? 0 : response.Row(i)[^1].Size());
        }

        return new ResponseSlab(_problem, response, bottoms, noiseGain);
    }

    private Span<Complex> Block(int state, int moment, int other) => Matrix.Row((state * _terms) + moment).Slice(other * _terms, _terms);

    // δf − p(x)f′, with the jump to the value that comes from above. Returns the size of the entries.
    private double AddTransport(int state)
    {
        double bottom = Cell.Premium(state), top = Cell.TopPremium(state);
        for (int j = 0; j < _terms; j++)
        {
            Span<Complex> row = Block(state, j, state);
            row[..j].Fill(top);
            row[j] = top + ((_problem.Killing - (j * Cell.Rise)) / ((2 * j) + 1));
            for (int k = j + 1; k < _terms; k++)
            {
                row[k] = (k - j) % 2 == 0 ? bottom : -bottom;
            }
        }

        return top + _problem.Killing.Size();
    }

    // The claims that end in this cell, whether they start in it or above it. Returns the size of the entries.
    private double AddClaims(int state)
    {
        double size = 0;
        Span<Complex> fromAbove = stackalloc Complex[_terms];
        for (int g = 0; g < _problem.Claims.Groups.Length; g++)
        {
            var (phases, rates, next) = _problem.Claims.Groups[g];
            size += Cell.Width * rates[state] * Kernel.Shortfall[g][0, 0].Size();
            for (int k = 0; k < _terms; k++)
            {
                fromAbove[k] = Vectors.Dot(_problem.Above.Phases.Row(state)[phases], Kernel.Outflow.Row(k)[phases]);
            }

            for (int other = 0; other < _states; other++)
            {
                for (int j = 0; next[other] != 0 && j < _terms; j++)
                {
                    Span<Complex> row = Block(state, j, other);
                    Vectors.AddScaled(row, Cell.Width * rates[state] * next[other], Kernel.Shortfall[g].Row(j));
                    Vectors.AddScaled(row, -Cell.TopPremium(state) * next[other], fromAbove);
                }
            }
        }

        return size;
    }

    // Rounding in the rows of Q would kill a little at every change of state. With differences as the unknowns, Q·1 = 0 is exact.
    private void AddSwitches(Matrix generator)
    {
        for (int state = 0; state < _states; state++)
        {
            for (int j = 0; j < _terms; j++)
            {
                for (int other = ByDifferences ? 1 : 0; other < _states; other++)
                {
                    if (ByDifferences)
                    {
                        Vectors.AddScaled(Block(state, j, 0), 1, Block(state, j, other));
                    }

                    Block(state, j, other)[j] -= Cell.Width * generator[state, other] / ((2 * j) + 1);
                }

                Vectors.Scale(MemoryMarshal.Cast<Complex, double>(Matrix.Row((state * _terms) + j)), Scales[state]);
            }
        }
    }
}
