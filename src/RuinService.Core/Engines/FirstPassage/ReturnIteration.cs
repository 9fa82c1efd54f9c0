using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>Finds Ψ as the fixed point of a <see cref="ReturnMap"/>, by Anderson's acceleration or Newton's method.</summary>
/// <remarks>
/// Near zero drift a second fixed point comes close and the plain iteration crawls. The Lundberg root R is known from a scalar
/// equation, and so is U's eigenvector for it; scaling the rows of each iterate to have that eigenvector removes the slow direction.
/// </remarks>
internal sealed class ReturnIteration
{
    private const int MostSteps = 1500;

    // A residual that stalls below this is rounding, which differs between the two runs and so shows in the error.
    private const double Noise = 1e-9;

    private readonly PhaseModel _model;
    private readonly ReturnMap _map;

    // The map again, if it has no payments and so depends on Ψ only through ΨB.
    private readonly MarkovReturn? _unpaid;
    private readonly Complex[] _mass;
    private readonly (Complex[] Phases, double[] States)? _eigenvector;
    private readonly double _goal;
    private readonly double _kept;
    private readonly double _mostMass;
    private readonly CancellationToken _cancellation;

    private ReturnIteration(PhaseModel model, Complex discount, Fidelity fidelity, CancellationToken cancellation)
    {
        (_model, _mass, _cancellation) = (model, model.Chain.Mass(), cancellation);
        Fidelity inner = fidelity with { Relative = fidelity.Relative / 10 };
        _map = model.Arrivals is null ? new RenewalReturn(model, discount, inner, cancellation) : new MarkovReturn(model, discount, inner, cancellation);
        _unpaid = model.Arrivals is { HasPayments: false } ? (MarkovReturn)_map : null;
        _eigenvector = _map.IsAnchored || discount.Imaginary != 0 ? null : Eigenvector(discount.Real, fidelity.IsCheck);
        _goal = Math.Max(fidelity.Relative * 1e-3, 2 * Scalars.Epsilon);

        // The check run loses as much mass as the iteration may be off by, to show how far that carries.
        _kept = fidelity.IsCheck ? 1 - _goal - (8 * Scalars.Epsilon) : 1;
        _mostMass = discount == 0 && model.Process.Drift > 0 && !_map.IsAnchored && _eigenvector is null ? 1 - 1e-9 : 1 + 1e-9;
    }

    public static ComplexMatrix Solve(PhaseModel model, Complex discount, Fidelity fidelity, CancellationToken cancellation)
    {
        var iteration = new ReturnIteration(model, discount, fidelity, cancellation);
        ComplexMatrix zero = new(model.StateCount, model.Order), start = discount.Imaginary == 0 ? zero : model.LastReturn ?? zero;
        bool Newton(int mostStates) => iteration._unpaid is not null && model.StateCount <= mostStates;

        // From 0, plain steps and Newton's both rise to the right fixed point, so they are the remedy for a wrong one.
        return iteration.Converge(start, new Plan(Newton(3), 0, Rescaled: iteration._unpaid is null))
            ?? iteration.Converge(zero, new Plan(Newton(24), Newton(24) ? 0 : 40, Rescaled: false))
            ?? iteration.Converge(zero, new Plan(false, 800, Rescaled: false))
            ?? throw new NumericalException("The first-return equation did not converge.");
    }

    private ComplexMatrix? Converge(ComplexMatrix current, Plan plan)
    {
        var anderson = new Anderson(Math.Clamp(200_000 / current.Cells.Length, 5, 30));
        ComplexMatrix best = current, lastImage = current;
        double[] weights = [];
        double least = double.PositiveInfinity, last = least, mark = least;
        bool extrapolated = false;
        for (int step = 0, stalled = 0; step < MostSteps && stalled < plan.PlainSteps + (plan.Newton ? 30 : 300); step++)
        {
            _cancellation.ThrowIfCancellationRequested();
            ComplexMatrix image = _map.Image(LadderOf(current));
            image.Cells.AsSpan().Scale(_kept);
            Rescale(image, plan.Rescaled);
            if (last > 0.1)
            {
                weights = Weights(image);
                anderson.Restart();
            }

            Complex[] residual = Residual(current, image, weights);
            double size = Anderson.Length(residual) / Math.Sqrt(residual.Length);
            if (extrapolated && !(size < Math.Max(10 * last, 1e3 * _goal)))
            {
                anderson.Restart();
                (current, extrapolated) = (Stable(lastImage, best), false);
                continue;
            }

            (best, least) = size < least || step == 0 ? (image, size) : (best, least);
            (mark, stalled) = size < mark / 2 ? (size, 0) : (mark, stalled + 1);
            if (double.IsNaN(size) || (step > 0 && size <= _goal) || (least < Noise && stalled >= (plan.Newton || least < 30 * _goal ? 3 : 40)))
            {
                return least < Noise ? Accept(best, plan) : null;
            }

            ComplexMatrix next = plan.Newton ? _unpaid!.NewtonStep(LadderOf(current), image) : image;
            if (!plan.Newton && step >= plan.PlainSteps)
            {
                anderson.Next(image.Cells, residual).CopyTo((next = image.Clone()).Cells, 0);
                extrapolated = !next.Cells.AsSpan().SequenceEqual(image.Cells);
            }

            (current, lastImage, last) = (Stable(next, current), image, size);
        }

        return null;
    }

    // Rescaling must have become a formality, or the point is not one of the map's own. Done last, it also makes R exact.
    private ComplexMatrix? Accept(ComplexMatrix found, Plan plan)
    {
        double rescaling = Rescale(plan.Rescaled && _eigenvector is not null ? _map.Image(LadderOf(found)) : found, true);
        return rescaling < 1e-5 && (_unpaid?.IsLeast(LadderOf(found)) ?? LadderMass(found) <= _mostMass) ? found : null;
    }

    private Ladder LadderOf(ComplexMatrix firstReturn) => new(_model.Chain, _model.Blocks, firstReturn);

    // Scales the rows so that Ψv = h, and says by how much.
    private double Rescale(ComplexMatrix firstReturn, bool wanted)
    {
        double largest = 0;
        for (int i = 0; wanted && _eigenvector is var (phases, states) && i < firstReturn.Rows; i++)
        {
            Complex factor = states[i] / Vectors.Dot(firstReturn.Row(i), phases);
            largest = Math.Max(largest, (factor - 1).Size());
            firstReturn.Row(i).Scale(factor);
        }

        return largest;
    }

    // U must not grow, or the averages over long waits and payments would blow up.
    private ComplexMatrix Stable(ComplexMatrix proposal, ComplexMatrix safe)
    {
        for (int halving = 0; _unpaid is null && halving < 40 && !(LadderMass(proposal) <= 1 + 1e-13); halving++)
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
        if (_unpaid is not null)
        {
            return [1 / LadderOf(image).ToStates(_model.Chain.Exit).Cells.Max(cell => cell.Size() + 1e-300)];
        }

        // Relative, since a slight phase may rule the far tail; but a phase that is slight only because it is fast does not matter.
        PhaseForm chain = _model.Chain;
        var entering = new ComplexMatrix(1, chain.Order);
        chain.Initial.CopyTo(entering.Cells, 0);
        double[] visits = chain.Visits(image), shares = chain.Visits(entering);
        double total = Math.Min(1, visits.Max());
        return [.. visits.Select((visit, k) => 1 / Math.Max(Math.Max(visit, total * shares[k]), 1e-290))];
    }

    private Complex[] Residual(ComplexMatrix current, ComplexMatrix image, double[] weights)
    {
        ComplexMatrix change = image.Clone();
        Vectors.AddScaled(change.Cells, -1, current.Cells);
        Complex[] residual = (_unpaid is not null ? LadderOf(change).ToStates(_model.Chain.Exit) : change).Cells;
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
            if (cumulant.RootIsAbove(Math.Min(cumulant.Bound / 4, 0.5 / process.Arrivals.ClaimLaws.Max(law => law.Mean)), discount) || cumulant.Root(discount) is not double found)
            {
                return null;
            }

            // The check run moves the root by what rounding the premium would.
            root = found * (1 + (isCheck ? 8 * Scalars.Epsilon * process.Income / (Math.Abs(process.Drift) + (discount / found)) : 0));
        }

        double[] states = root == 0 || _model.StateCount == 1 ? [.. Enumerable.Repeat(1.0, _model.StateCount)] : cumulant.At(root).Vector;
        var phases = new Complex[_model.Order];
        LadderOf(new ComplexMatrix(_model.StateCount, _model.Order)).Spread([.. states.Select(state => (Complex)state)], _model.Chain.Exit, phases);

        // A marked block has no exit, so its pivots multiply only zeros.
        Complex[] pivots = Array.ConvertAll(_model.Chain.Pivots(-root), pivot => Complex.IsFinite(pivot) ? pivot : 0);
        return (_model.Chain.SolveColumn(pivots, phases), states);
    }

    private readonly record struct Plan(bool Newton, int PlainSteps, bool Rescaled);
}
