using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Engines.Phases.Sums;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>One model at one fidelity. It keeps its kernels and its mesh from one discount rate to the next.</summary>
internal sealed class LayeredRun
{
    private const int MostPasses = 120;
    private const int MostUnknowns = 2000;
    private const int MostCells = 50_000;

    private readonly RiskProcess _process;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<double, ClaimKernel> _kernels = [];
    private readonly long _mostBytes;
    private readonly double _outgo;
    private readonly Layer[] _layers;
    private readonly double _stretch;
    private readonly bool _premiumFalls;
    private List<Cell>? _mesh;

    public LayeredRun(PhaseModel model, Fidelity fidelity, CancellationToken cancellation)
    {
        (_process, _cancellation, _outgo) = (model.Process, cancellation, model.Process.Arrivals.Outgo);
        Claims = new ClaimPhases(model);

        // With a horizon the two runs work at once.
        _mostBytes = model.Problem.Horizon is null ? 400_000_000 : 200_000_000;

        // The check run raises the premium by a few roundings, so that the runs differ by at least what rounding can do to a sensitive answer.
        // Rounding is worse in cells that are many claims wide, and there it shrinks the claims too.
        (double nudge, _stretch) = fidelity.IsCheck ? (1 + (8 * Scalars.Epsilon), 1 + (40 * Scalars.Epsilon)) : (1, 1);
        _layers = [.. _process.Layers.Where(HasRoom).Select(layer => new Layer(layer.Bottom, Array.ConvertAll(layer.Premium, rate => rate * nudge), layer.Interest * nudge))];
        Waiting = _process.Arrivals is RenewalArrivals renewal
            ? new RenewalWaiting(Claims, PhasesOf(renewal.Wait, fidelity))
            : new MarkovWaiting(Claims, (MarkovArrivals)_process.Arrivals);
        Unit = _process.Arrivals.ClaimLaws.Min(Typical) * (fidelity.IsCheck ? 0.83 : 1);

        // The work in a cell grows as the cube of degree times states, so many states take a lower degree.
        double digits = -Math.Log10(fidelity.Relative);
        int states = _process.Arrivals.StateCount;
        Terms = (int)Math.Min(Math.Clamp(MostUnknowns / states, 4, 20), digits + (states == 1 ? 8 : states < 4 ? 6 : 5)) - (fidelity.IsCheck ? 1 : 0);
        _premiumFalls = _layers.Zip(_layers.Skip(1), PremiumFalls).Contains(true);
    }

    public ClaimPhases Claims { get; }

    public IWaiting Waiting { get; }

    /// <summary>About the size of a claim. The check run takes another, so that no cells of the two coincide.</summary>
    public double Unit { get; }

    /// <summary>p: the Legendre coefficients in a cell.</summary>
    public int Terms { get; }

    public ClaimKernel Kernel(double width) =>
        _kernels.GetValueOrDefault(width) ?? (_kernels[width] = new ClaimKernel(Claims, width > 50 * Unit ? width * _stretch : width, Terms));

    public Survey Survey(Sweep sweep, Coverage coverage, Complex discount) => new(sweep.Slabs, coverage, Unit, LevelsOff(discount), _cancellation);

    /// <summary>Takes up the mesh and kernels of a sweep from the cache.</summary>
    public void Resume(Sweep sweep)
    {
        // Its cells name the layers of the request that made it.
        var layers = _layers.ToDictionary(layer => layer.Bottom);
        _mesh = [.. sweep.Slabs.Select(slab => slab.Cell with { Layer = layers[slab.Cell.Layer.Bottom] })];
        Array.ForEach(sweep.Slabs, slab => _kernels[slab.Cell.Width] = slab.Kernel);
    }

    /// <summary>Refines and extends the mesh until it serves the payoffs.</summary>
    public (Sweep Sweep, Profiles Profiles) Adapt(Complex discount, Complex[][] payoffs, Coverage coverage)
    {
        // Where f levels off, only the slowest phase tells how high up that happens.
        double reach = 256 * Math.Max(Unit, LevelsOff(discount) ? Claims.Chain.Diagonal.Max(rate => -1 / rate.Real) : 0);
        List<Cell> mesh = _mesh ?? Mesh.Graded(_layers, Unit, reach);
        Sweep sweep = new([]);
        for (int pass = 0, octaves = 2; pass < MostPasses && mesh.Count <= MostCells; pass++)
        {
            sweep = Descend(mesh, discount, sweep.Slabs);
            Survey survey = Survey(sweep, coverage, discount);
            Profile[] profiles = Array.ConvertAll(payoffs, survey.Follow);
            if (_premiumFalls)
            {
                survey.FollowEscape(Claims.Mass, IsProfitable);
            }

            if (survey.IsSatisfied)
            {
                _mesh = LevelsOff(discount) ? mesh : Mesh.Trimmed(mesh, 4 * survey.Reach, Unit);
                return (sweep, new Profiles(profiles));
            }

            if (survey.IsHighEnough)
            {
                mesh = Mesh.Refined(mesh, survey.Splits, Unit);
                continue;
            }

            // What the false ceiling does to the top layer is not worth refining.
            int high = mesh.FindIndex(cell => ReferenceEquals(cell.Layer, mesh[^1].Layer) && 16 * cell.Offset >= survey.Ceiling);
            survey.Splits.AsSpan(high < 0 ? mesh.Count : high).Clear();
            mesh = Mesh.Extended(Mesh.Refined(mesh, survey.Splits, Unit), Math.ScaleB(survey.Ceiling, octaves = Math.Min(2 * octaves, 32)));
        }

        throw new NumericalException("The layered method found no mesh fine enough for this model. Ask for a looser tolerance, or use method \"simulation\".");
    }

    private static bool PremiumFalls(Layer lower, Layer upper) => upper.Premium.Where((rate, state) => rate < lower.RateAt(state, upper.Bottom) * (1 - 1e-14)).Any();

    private static double Typical(Distribution law)
    {
        if (double.IsFinite(law.Mean))
        {
            return law.Mean;
        }

        double median = 1e-280;
        while (median < 1e280 && law.Survival(median) > 0.5)
        {
            median *= 2;
        }

        return median;
    }

    private PhaseForm PhasesOf(Distribution wait, Fidelity fidelity) => PhaseChain.Join([.. wait.Components.SelectMany(part =>
        (part.Law.IsRational
            ? RationalPhases.Of(part.Law, fidelity.IsCheck, _cancellation)
            : ExponentialSums.Approximate(part.Law, new TailNeeds(1e4 * Typical(part.Law), 1, 0), fidelity, _cancellation))
        .Select(form => form.Weighted(part.Weight)))]);

    // Two thresholds that differ as surpluses may round to one height.
    private bool HasRoom(Layer layer, int index) => index + 1 == _process.Layers.Count || _process.Layers[index + 1].Bottom > layer.Bottom;

    private bool LevelsOff(Complex discount) => discount == 0 && _process.RuinIsCertain;

    private bool IsProfitable(Cell cell) => cell.Rise + _process.Arrivals.Stationary.Select((share, state) => share * cell.Premium(state)).Sum() > _outgo;

    // From the top down. The cells above the highest change keep their slabs.
    private Sweep Descend(List<Cell> mesh, Complex discount, Slab[] earlier)
    {
        var slabs = new Slab[mesh.Count];
        int i = mesh.Count - 1;
        for (int old = earlier.Length - 1; old >= 0 && i >= 0 && earlier[old].Cell == mesh[i];)
        {
            slabs[i--] = earlier[old--];
        }

        Array.Clear(earlier);
        foreach (double width in _kernels.Keys.Except(mesh.Select(cell => cell.Width)).ToArray())
        {
            _kernels.Remove(width);
        }

        for (; i >= 0; i--)
        {
            _cancellation.ThrowIfCancellationRequested();
            FirstDescent above = i + 1 < slabs.Length ? slabs[i + 1].Below : Ceiling(discount);
            slabs[i] = Waiting.Factorise(new CellProblem(mesh[i], Claims, Kernel(mesh[i].Width), Waiting.Mass, above, discount));
            if ((slabs[i].Bytes * mesh.Count) + (slabs[i].Kernel.Bytes * _kernels.Count) > _mostBytes)
            {
                throw new NumericalException(
                    "The model has too many states and phases for the layered method at this tolerance. Use fewer, a looser tolerance, or method \"simulation\".");
            }
        }

        return new Sweep(slabs);
    }

    // A path that reaches the top of the mesh has escaped. Where none can, it is sent back by a claim at once.
    private FirstDescent Ceiling(Complex discount)
    {
        Complex[] mass = Waiting.Mass;
        var phases = new ComplexMatrix(mass.Length, Claims.Order);
        Range first = Claims.Groups[0].Phases;
        for (int state = 0; state < mass.Length && LevelsOff(discount); state++)
        {
            Vectors.AddScaled(phases.Row(state)[first], mass[state], Claims.Chain.Initial.AsSpan(first));
        }

        return new FirstDescent(phases, mass, LevelsOff(discount) ? FirstDescent.Never : 0);
    }
}
