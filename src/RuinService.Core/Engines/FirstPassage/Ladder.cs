using System.Numerics;
using RuinService.Core.Caching;
using RuinService.Core.Engines.Phases;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>The phase in which each lower level is first crossed: a chain in the level with generator U = T + BΨ.</summary>
/// <remarks>U is never formed. It is sparse but for a term of rank m, so a shifted solve costs O(nm) after O(nm + m³).</remarks>
/// <param name="chain">T and t.</param>
/// <param name="blocks">Where in the chain each claim's phases are, and the state that follows them.</param>
/// <param name="firstReturn">Ψ: the discounted probability of first coming back down to the starting level in each phase.</param>
internal sealed class Ladder(PhaseForm chain, IReadOnlyList<ClaimBlock> blocks, ComplexMatrix firstReturn) : ICacheable
{
    public PhaseForm Chain => chain;

    public ComplexMatrix FirstReturn => firstReturn;

    /// <summary>Whether phase 0 is an extra one, in which a Brownian term creeps down through the level.</summary>
    public bool Creeps { get; init; }

    public long Bytes => firstReturn.Bytes + (128L * chain.Order) + (48L * chain.Links.Length) + (blocks.Count * (256 + (16L * firstReturn.Rows)));

    /// <summary>U acting on columns.</summary>
    public IFlowGenerator OnColumns(ShiftTable? shifts = null) => new Generator(this, Creeps ? null : shifts, asRow: false);

    /// <summary>U acting on rows.</summary>
    public IFlowGenerator OnRows(ShiftTable? shifts = null) => new Generator(this, Creeps ? null : shifts, asRow: true);

    /// <summary>The ladder of a process with a constant premium, from the cache if it is there.</summary>
    public static Ladder Of(PhaseModel model, Complex discount, Fidelity fidelity, SolveContext context)
    {
        Ladder ladder = context.Cached(new Key(model.Fingerprint, discount, fidelity), () =>
            model.Arrivals is { StateCount: 1, HasPayments: false }
                ? PoissonLadder.Solve(model, discount, fidelity)
                : new Ladder(model.Chain, model.Blocks, ReturnIteration.Solve(model, discount, fidelity, context.Cancellation)));
        model.LastReturn = ladder.FirstReturn;
        return ladder;
    }

    /// <summary>The model's w for a payoff, over the phases of this ladder.</summary>
    public Complex[] Weights(PhaseModel model, int payoff) =>
        Creeps ? [model.Problem.Payoffs[payoff].AtOscillation, .. model.Payoffs[payoff]] : model.Payoffs[payoff];

    /// <summary>U, formed.</summary>
    public ComplexMatrix ToDense()
    {
        var dense = ComplexMatrix.Identity(chain.Order);
        IFlowGenerator rows = OnRows();
        for (int k = 0; k < chain.Order; k++)
        {
            rows.Apply(dense.Row(k).ToArray()).CopyTo(dense.Row(k));
        }

        return dense;
    }

    /// <summary>Ψ·diag(exit)·Next, m × m. With exit = t it is ΨB; with (z − T)⁻¹t it is the transform of the ladder heights.</summary>
    public ComplexMatrix ToStates(Complex[] exit)
    {
        var matrix = new ComplexMatrix(firstReturn.Rows, firstReturn.Rows);
        for (int i = 0; i < matrix.Rows; i++)
        {
            Gather(firstReturn.Row(i), exit, matrix.Row(i));
        }

        return matrix;
    }

    /// <summary>target += row·diag(exit)·Next.</summary>
    public void Gather(Span<Complex> row, Complex[] exit, Span<Complex> target)
    {
        foreach (ClaimBlock block in blocks)
        {
            Complex flow = Vectors.Dot(block.Of(row), block.Of(exit));
            for (int j = 0; j < target.Length; j++)
            {
                target[j] += flow * block.Next[j];
            }
        }
    }

    /// <summary>target += diag(exit)·Next·states.</summary>
    public void Spread(ReadOnlySpan<Complex> states, Complex[] exit, Span<Complex> target)
    {
        foreach (ClaimBlock block in blocks)
        {
            Complex value = 0;
            for (int j = 0; j < states.Length; j++)
            {
                value += block.Next[j] * states[j];
            }

            Vectors.AddScaled(block.Of(target), value, block.Of(exit));
        }
    }

    private sealed record Key(Fingerprint Model, Complex Discount, Fidelity Fidelity);

    private sealed class Generator(Ladder ladder, ShiftTable? shifts, bool asRow) : IFlowGenerator
    {
        private readonly PhaseForm _chain = ladder.Chain;
        private readonly ComplexMatrix _return = ladder.FirstReturn;
        private double[]? _importance;

        // A row is a law over the phases already. A column's entry matters as often as its phase is visited.
        public double[] Importance => _importance ??= asRow ? [.. _chain.Diagonal.Select(_ => 1.0)] : _chain.Visits(_return);

        public Complex[] Diagonal => _chain.Diagonal;

        public Complex[] Apply(Complex[] vector)
        {
            Complex[] product = _chain.Times(vector, asRow);
            if (asRow)
            {
                var states = new Complex[_return.Rows];
                ladder.Gather(vector, _chain.Exit, states);
                _return.AddRows(product, states);
            }
            else
            {
                ladder.Spread(_return.Apply(vector), _chain.Exit, product);
            }

            return product;
        }

        // Woodbury's identity.
        public Action<Span<Complex>> Resolvent(Complex shift)
        {
            var (pivots, exit) = shifts?.At(shift) ?? ShiftTable.Solve(_chain, shift);
            ComplexMatrix core = ladder.ToStates(exit);
            for (int i = 0; i < core.Cells.Length; i++)
            {
                core.Cells[i] = (i % (core.Rows + 1) == 0 ? 1 : 0) - core.Cells[i];
            }

            var renewals = new ComplexLu(core);
            return asRow ? SolveRow : SolveColumn;

            void SolveRow(Span<Complex> row)
            {
                var states = new Complex[core.Rows];
                ladder.Gather(row, exit, states);
                renewals.SolveLeft(states);
                _return.AddRows(row, states);
                _chain.SolveRowInPlace(pivots, row);
            }

            void SolveColumn(Span<Complex> column)
            {
                _chain.SolveColumnInPlace(pivots, column);
                Complex[] states = _return.Apply(column);
                renewals.Solve(states);
                ladder.Spread(states, exit, column);
            }
        }
    }
}
