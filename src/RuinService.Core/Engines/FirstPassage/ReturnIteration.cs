using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>Finds Ψ as the fixed point of a <see cref="ReturnMap"/>, with Anderson's acceleration.</summary>
/// <remarks>
/// Near zero drift a second fixed point comes close and the plain iteration crawls. The Lundberg root R is known from a scalar
/// equation, and so is U's eigenvector for it; scaling the rows of each iterate to have that eigenvector removes the slow direction.
/// </remarks>
internal sealed class ReturnIteration
{
    private const int MostSteps = 1500;

    private readonly PhaseModel _model;
    private readonly ReturnMap _map;
    private readonly Complex[] _mass;
    private readonly (Complex[] Phases, double[] States)? _eigenvector;
    private readonly double _goal;
    private readonly double _kept;
    private readonly double _mostMass;
    private readonly CancellationToken _cancellation;
    private double _rescaling;

    private ReturnIteration(PhaseModel model, Complex discount, Fidelity fidelity, CancellationToken cancellation)
    {
        (_model, _mass, _cancellation) = (model, model.Chain.Mass(), cancellation);
        Fidelity inner = fidelity with { Relative = fidelity.Relative / 10 };
        _map = model.Arrivals is null ? new RenewalReturn(model, discount, inner, cancellation) : new MarkovReturn(model, discount, inner, cancellation);
        _eigenvector = _map.IsAnchored || discount.Imaginary != 0 ? null : Eigenvector(discount.Real, fidelity.IsCheck);
        _goal = Math.Max(fidelity.Relative * 1e-3, 2 * Scalars.Epsilon);

        // The check run loses as much mass as the iteration may be off by, to show how far that carries.
        _kept = fidelity.IsCheck ? 1 - _goal : 1;
        _mostMass = discount == 0 && model.Process.Drift > 0 && !_map.IsAnchored && _eigenvector is null ? 1 - 1e-9 : 1 + 1e-9;
    }

    public static ComplexMatrix Solve(PhaseModel model, Complex discount, Fidelity fidelity, CancellationToken cancellation)
    {
        var iteration = new ReturnIteration(model, discount, fidelity, cancellation);
        var zero = new ComplexMatrix(model.StateCount, model.Order);

        // Plain steps from 0 rise to the right fixed point, so more of them is the remedy for a wrong one.
        return iteration.Converge(discount.Imaginary == 0 ? zero : model.LastReturn ?? zero, 1)
            ?? iteration.Converge(zero, 40)
            ?? iteration.Converge(zero, 800)
            ?? throw new NumericalException("The first-return equation did not converge.");
    }

    private ComplexMatrix? Converge(ComplexMatrix current, int plainSteps)
    {
        var anderson = new Anderson(Math.Clamp(2_000_000 / current.Cells.Length, 4, 30));
        ComplexMatrix best = current, lastImage = current;
        double[] weights = [];
        double least = double.PositiveInfinity, last = least, mark = least;
        bool extrapolated = false;
        for (int step = 0, stalled = 0; step < MostSteps; step++)
        {
            _cancellation.ThrowIfCancellationRequested();
            ComplexMatrix image = Image(current);
            if (last > 0.1)
            {
                weights = Weights(image);
                anderson.Restart();
            }

            Complex[] residual = Residual(current, image, weights);
            double size = Anderson.Length(residual) / Math.Sqrt(residual.Length);
            if (extrapolated && !(size < 10 * last) && !(size < 1e3 * _goal))
            {
                anderson.Restart();
                (current, extrapolated) = (Stable(lastImage, best), false);
                continue;
            }

            (best, least) = size < least || step == 0 ? (image, size) : (best, least);
            (mark, stalled) = size < mark / 2 ? (size, 0) : (mark, stalled + 1);
            if (double.IsNaN(size) || (step > 0 && size <= _goal) || (least < 30 * _goal && stalled >= 3) || (least < 1e4 * _goal && stalled >= 40))
            {
                return least < 1e4 * _goal && _rescaling < 1e-5 && LadderMass(best) <= _mostMass ? best : null;
            }

            var next = new ComplexMatrix(current.Rows, current.Columns);
            (step < plainSteps - 1 ? image.Cells : anderson.Next(image.Cells, residual)).CopyTo(next.Cells, 0);
            extrapolated = !next.Cells.AsSpan().SequenceEqual(image.Cells);
            (current, lastImage, last) = (Stable(next, current), image, size);
        }

        return null;
    }

    private Ladder LadderOf(ComplexMatrix firstReturn) => new(_model.Chain, _model.Blocks, firstReturn);

    private ComplexMatrix Image(ComplexMatrix current)
    {
        ComplexMatrix image = _map.Image(LadderOf(current));
        _rescaling = 0;
        for (int i = 0; i < image.Rows; i++)
        {
            Complex factor = _eigenvector is var (phases, states) ? states[i] / Vectors.Dot(image.Row(i), phases) : _kept;
            _rescaling = Math.Max(_rescaling, (factor - 1).Size());
            image.Row(i).Scale(factor);
        }

        return image;
    }

    // U must not grow, or the averages over long waits and payments would blow up.
    private ComplexMatrix Stable(ComplexMatrix proposal, ComplexMatrix safe)
    {
        for (int halving = 0; !_map.SeesOnlyExits && halving < 40 && !(LadderMass(proposal) <= 1 + 1e-13); halving++)
        {
            proposal = proposal.Clone();
            proposal.Cells.AsSpan().Scale(0.5);
            Vectors.AddScaled(proposal.Cells, 0.5, safe.Cells);
        }

        return proposal;
    }

    // The spectral radius of the ladder heights' total mass, which is at most 1 for the right Ψ.
    private double LadderMass(ComplexMatrix firstReturn)
    {
        ComplexMatrix masses = LadderOf(firstReturn).ToStates(_mass);
        var sizes = new Matrix(masses.Rows, masses.Rows);
        for (int i = 0; i < masses.Cells.Length; i++)
        {
            sizes[i / masses.Rows, i % masses.Rows] = masses.Cells[i].Magnitude + 1e-30;
        }

        double bound = sizes.Norm();
        return bound < _mostMass || !double.IsFinite(bound) ? bound : Metzler.Perron(sizes).Value;
    }

    private double[] Weights(ComplexMatrix image)
    {
        if (_map.SeesOnlyExits)
        {
            return [1 / LadderOf(image).ToStates(_model.Chain.Exit).Cells.Max(cell => cell.Size() + 1e-300)];
        }

        // Relative, since a slight phase may rule the far tail; but a phase that is slight only because it is fast does not matter.
        PhaseForm chain = _model.Chain;
        double[] visits = chain.Visits(image);
        double total = Math.Min(1, visits.Max());
        return [.. visits.Select((visit, k) => 1 / Math.Max(Math.Max(visit, total * chain.Initial[k].Size()), 1e-290))];
    }

    private Complex[] Residual(ComplexMatrix current, ComplexMatrix image, double[] weights)
    {
        ComplexMatrix change = image.Clone();
        Vectors.AddScaled(change.Cells, -1, current.Cells);
        Complex[] residual = (_map.SeesOnlyExits ? LadderOf(change).ToStates(_model.Chain.Exit) : change).Cells;
        for (int i = 0; i < residual.Length; i++)
        {
            residual[i] *= weights[i % weights.Length];
        }

        return residual;
    }

    // v = (−R − T)⁻¹Bh, for which Ψv = h. Left out where R is so near a claim rate that v is ill-conditioned; the drift is then ample.
    private (Complex[] Phases, double[] States)? Eigenvector(double discount, bool isCheck)
    {
        RiskProcess process = _model.Process;
        var cumulant = new Cumulant(process);
        double root = 0;
        if (discount > 0 || process.Drift > 0)
        {
            if (cumulant.Root(discount) is not double found || found > cumulant.Bound / 4 || found * process.Arrivals.ClaimLaws.Max(law => law.Mean) > 0.5)
            {
                return null;
            }

            // The check run moves the root by what rounding the premium would.
            root = found * (1 + (isCheck ? 2 * Scalars.Epsilon * process.Income / (Math.Abs(process.Drift) + (discount / found)) : 0));
        }

        double[] states = root == 0 || _model.StateCount == 1 ? [.. Enumerable.Repeat(1.0, _model.StateCount)] : cumulant.At(root).Vector;
        var phases = new Complex[_model.Order];
        LadderOf(new ComplexMatrix(_model.StateCount, _model.Order)).Spread([.. states.Select(state => (Complex)state)], _model.Chain.Exit, phases);

        // A marked block has no exit, so its pivots multiply only zeros.
        Complex[] pivots = Array.ConvertAll(_model.Chain.Pivots(-root), pivot => Complex.IsFinite(pivot) ? pivot : 0);
        return (_model.Chain.SolveColumn(pivots, phases), states);
    }
}
