using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Claims on a lattice make the rate of ruin a saw, with a tooth for each step that the premium earns. An inversion in time does not see fine teeth.</summary>
internal sealed class LatticeRipple
{
    private const int HeavyAtoms = 4;
    private const int Fractions = 6;

    private readonly RiskProcess _process;
    private readonly double _horizon;
    private readonly StateSystem[] _systems;
    private readonly Atoms[] _atoms;
    private readonly double _size;
    private readonly double[] _steps;

    /// <param name="process">The risk process.</param>
    /// <param name="horizon">T.</param>
    /// <param name="known">The paths that are not left to the inversion, if any.</param>
    public LatticeRipple(RiskProcess process, double horizon, Paths? known)
    {
        (_process, _horizon) = (process, horizon);
        _systems = known is Paths paths ? [new(process, 0), new(process, 0, paths)] : [new(process, 0)];
        Distribution[] laws = StateSystem.Laws(process);
        _atoms = [.. laws.Select(law => new Atoms(law))];
        _size = laws.Min(Landmarks.Median);
        _steps = [.. _atoms.SelectMany(atoms => atoms.Heaviest(HeavyAtoms).SelectMany(atom => Enumerable.Range(1, Fractions).Select(k => atom / k)).Append(atoms.Span ?? 0)
            .Where(step => step > 0 && atoms.Transform(2 * Math.PI / step).Real > 0.5)).Distinct()];
    }

    /// <summary>What an inversion that stops at this frequency may miss, as a share of T·f′(T): the first harmonic of each saw that it does not pass well.</summary>
    public double Above(double frequency)
    {
        double most = 0;
        foreach (var (layer, step) in _process.Layers.SelectMany(layer => _steps.Select(step => (layer, step))))
        {
            // A tooth or two within the horizon, or teeth of which many harmonics were passed, are kinks like any other, which the checks show.
            double[] premiums = [.. _systems[0].Arrivals.Owner.Select(state => layer.RateAt(state, layer.Bottom + _size))];
            double period = step / premiums.Max(), harmonic = Math.Max(1, Math.Floor(frequency * period / (6 * Math.PI)));
            most = Math.Max(most, 2 * period < _horizon && harmonic < 4 ? Share(step / harmonic, step, premiums, layer.Interest) : 0);
        }

        return most;
    }

    private static ComplexMatrix Exponential(ComplexMatrix exponent)
    {
        // A diagonal Padé step of order 1 is enough for a size.
        int m = exponent.Rows, squarings = Math.Clamp(Math.ILogB(1 + exponent.Cells.Max(cell => cell.Size())) + 12, 12, 100);
        ComplexMatrix above = ComplexMatrix.Identity(m), below = ComplexMatrix.Identity(m);
        Vectors.AddScaled(above.Cells, Math.ScaleB(0.5, -squarings), exponent.Cells);
        Vectors.AddScaled(below.Cells, Math.ScaleB(-0.5, -squarings), exponent.Cells);
        return Enumerable.Range(0, squarings).Aggregate(new ComplexLu(below).Solve(above), (power, _) => power * power);
    }

    private double Share(double wavelength, double step, double[] premiums, double interest)
    {
        double theta = 2 * Math.PI / wavelength;
        ComplexMatrix[] transforms = Array.ConvertAll(_systems, system => Transform(system, theta, premiums));
        Vectors.AddScaled(transforms[0].Cells, 1 - transforms.Length, transforms[^1].Cells);
        double left = Enumerable.Range(0, premiums.Length).Max(state => transforms[0].Row(state).ToArray().Sum(cell => cell.Magnitude));

        // Diffusion, and interest on claims that come at random times, smear the lattice too.
        double claims = _systems[0].Flows.Sum(flow => Vectors.Dot(_systems[0].Arrivals.Stationary, flow.Rates));
        double variance = _horizon * ((_process.Volatility * _process.Volatility) + (claims * Math.Pow(_size * interest * _horizon, 2) / 12));

        // A saw of height J and period P adds at most J·P/12 to its integral, and J is about 2f′ times the step over a claim.
        return (left < 1 ? left : 1) * Math.Exp(-theta * theta * variance / 2) * wavelength * wavelength / Math.Max(step, _size) / (4 * premiums.Min() * _horizon);
    }

    // E[e^(iθ·loss)] at the horizon, by first and last state, counting only claims at atoms.
    private ComplexMatrix Transform(StateSystem system, double theta, double[] premiums)
    {
        ComplexMatrix exponent = ComplexMatrix.From(system.Generator.Clone().Scale(_horizon));
        Complex[] excess = Array.ConvertAll(_atoms, atoms => _horizon * (atoms.Transform(theta) - 1));
        for (int i = 0; i < premiums.Length; i++)
        {
            exponent[i, i] -= new Complex(0, theta * (premiums[i] - premiums[0]) * _horizon);
            foreach (var (law, rates, next) in system.Flows)
            {
                Vectors.AddScaled(exponent.Row(i), rates[i] * excess[law], Array.ConvertAll(next, share => (Complex)share));
            }
        }

        return Exponential(exponent);
    }
}
