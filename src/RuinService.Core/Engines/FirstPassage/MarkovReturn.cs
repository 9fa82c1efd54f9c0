using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>Ψ for Markovian arrivals: KΨ − ΨT = C⁻¹A with K = C⁻¹(δ − D₀) − ΨB, where a payment x puts e^(Ux) on its term of A.</summary>
/// <remarks>
/// Without discounting K is singular. The identity π·(time spent in each phase) = πA(−T)⁻¹ is then added
/// to the equation, which slow rates and a small drift both need.
/// </remarks>
internal sealed class MarkovReturn : ReturnMap
{
    private readonly MatrixArrivals _arrivals;
    private readonly double[] _premium;
    private readonly Fidelity _fidelity;
    private readonly CancellationToken _cancellation;
    private readonly ComplexMatrix _unpaid;
    private readonly (ClaimStream Stream, Complex[] Row)[] _paidClaims;
    private readonly Complex[] _occupation;
    private readonly double _shift;

    public MarkovReturn(PhaseModel model, Complex discount, Fidelity fidelity, CancellationToken cancellation)
        : base(model, discount)
    {
        (_arrivals, _premium, _fidelity, _cancellation) = (model.Arrivals!, model.Process.Layers[0].Premium, fidelity, cancellation);
        _unpaid = new ComplexMatrix(model.StateCount, model.Order);
        for (int i = 0; i < model.StateCount; i++)
        {
            Entering(block => block.Payment == 0 ? block.Rates[i] : 0).CopyTo(_unpaid.Row(i));
        }

        _paidClaims = [.. _arrivals.Streams.Where(stream => stream.Payment > 0)
            .Select(stream => (stream, Entering(block => block.Rates == stream.Rates && block.Payment > 0 ? 1 : 0)))];
        IsAnchored = Escapes && (!_arrivals.HasPayments || HasHeavyTails);
        _occupation = model.Chain.SolveRow(model.Chain.Pivots(0), Entering(block => Vectors.Dot(_arrivals.Stationary, block.Rates)));
        _shift = IsAnchored ? -4 * _arrivals.Stationary.Select((share, i) => share * _arrivals.Quiet[i, i]).Sum() / (PremiumIncome * PremiumIncome) : 0;
    }

    public override bool IsAnchored { get; }

    private double PremiumIncome => Vectors.Dot(_arrivals.Stationary, _premium);

    public override ComplexMatrix Image(Ladder ladder) => new Sylvester(Rising(ladder), Model.Chain, _cancellation).Solve(Sides(ladder));

    /// <summary>Newton's step in the m² entries of ΨB, which is all that the image depends on without payments. O(m⁴n + m⁶).</summary>
    public ComplexMatrix NewtonStep(Ladder ladder, ComplexMatrix image)
    {
        int m = image.Rows;
        var sylvester = new Sylvester(Rising(ladder), Model.Chain, _cancellation);
        ComplexMatrix Exits(ComplexMatrix firstReturn) => new Ladder(Model.Chain, Model.Blocks, firstReturn).ToStates(Model.Chain.Exit);

        ComplexMatrix system = ComplexMatrix.Identity(m * m), unit = new(m, m), step = Exits(image);
        for (int entry = 0; entry < m * m; unit.Cells[entry++] = 0)
        {
            _cancellation.ThrowIfCancellationRequested();
            unit.Cells[entry] = 1;
            Vectors.AddScaled(system.Row(entry), -1, Exits(sylvester.Solve(unit * image)).Cells);
        }

        Vectors.AddScaled(step.Cells, -1, Exits(ladder.FirstReturn).Cells);
        new ComplexLu(system).SolveLeft(step.Cells);
        ComplexMatrix next = sylvester.Solve(step * image);
        Vectors.AddScaled(next.Cells, 1, image.Cells);
        return next;
    }

    /// <summary>Without payments, the right fixed point is the one that puts all eigenvalues of K in the right half-plane.</summary>
    public bool IsLeast(Ladder ladder) => Schur.EigenvaluesOf(Rising(ladder), _cancellation).All(value => value.Real > -1e-14 * _arrivals.Quiet.Norm() / _premium.Min());

    // K.
    private ComplexMatrix Rising(Ladder ladder)
    {
        ComplexMatrix k = ladder.ToStates(Model.Chain.Exit);
        for (int i = 0; i < k.Rows; i++)
        {
            for (int j = 0; j < k.Rows; j++)
            {
                k[i, j] = (((i == j ? Discount : 0) - _arrivals.Quiet[i, j]) / _premium[i]) - k[i, j] + (_shift * _arrivals.Stationary[j] * _premium[j]);
            }
        }

        return k;
    }

    private ComplexMatrix Sides(Ladder ladder)
    {
        ComplexMatrix sides = _unpaid.Clone();
        Complex[] occupation = [.. _occupation];
        if (_arrivals.HasPayments)
        {
            AddPayments(ladder, sides, occupation);
        }

        for (int i = 0; i < sides.Rows; i++)
        {
            sides.Row(i).Scale(1 / _premium[i]);
            if (IsAnchored)
            {
                Vectors.AddScaled(sides.Row(i), _shift, occupation);
            }
        }

        return sides;
    }

    private void AddPayments(Ladder ladder, ComplexMatrix sides, Complex[] occupation)
    {
        var flow = new Flow(ladder.OnRows(Model.Shifts), _fidelity, _cancellation);
        Complex[] Pay(Complex[] row, double payment, double longRunRate)
        {
            if (!IsAnchored)
            {
                return flow.Advance(row, payment);
            }

            var (end, time) = flow.Panels.Cross(row, payment, integrate: true);
            Vectors.AddScaled(occupation, -longRunRate, time);
            return end;
        }

        foreach (var moves in _arrivals.PaidSwitches.GroupBy(move => (move.To, move.Payment)))
        {
            Complex[] after = Pay(ladder.FirstReturn.Row(moves.Key.To).ToArray(), moves.Key.Payment, moves.Sum(move => _arrivals.Stationary[move.From] * move.Rate));
            foreach (Transition move in moves)
            {
                Vectors.AddScaled(sides.Row(move.From), move.Rate, after);
            }
        }

        foreach (var (stream, row) in _paidClaims)
        {
            Complex[] after = Pay(row, stream.Payment, Vectors.Dot(_arrivals.Stationary, stream.Rates));
            for (int i = 0; i < sides.Rows; i++)
            {
                Vectors.AddScaled(sides.Row(i), stream.Rates[i], after);
            }
        }

        // Payments feed back against the identity, so it is approached only by the premium's share of the income.
        double share = PremiumIncome / Model.Process.Income;
        occupation.AsSpan().Scale(share);
        ladder.FirstReturn.AddRows(occupation, [.. _premium.Select((premium, i) => (Complex)((1 - share) * premium * _arrivals.Stationary[i]))]);
    }
}
