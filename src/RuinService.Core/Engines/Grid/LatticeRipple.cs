using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Claims on a lattice make the rate of ruin a saw, with a tooth for each step that the premium earns. An inversion in time does not see fine teeth.</summary>
internal sealed class LatticeRipple
{
    private const int HeavyAtoms = 4;
    private const int Harmonics = 6;

    // The frequency in time, and the height of the ripple in f as a share of T·f′(T).
    private readonly List<(double Frequency, double Share)> _ripples = [];
    private readonly double _slowest;

    public LatticeRipple(RiskProcess process, double horizon)
    {
        _slowest = 4 * Math.PI / horizon;
        MatrixArrivals arrivals = process.Arrivals.Matrices!;
        Dictionary<Distribution, Atoms> atoms = StateSystem.Laws(process).ToDictionary(law => law, law => new Atoms(law));
        double size = atoms.Keys.Min(Landmarks.Median), claimRate = arrivals.Streams.Sum(stream => Vectors.Dot(arrivals.Stationary, stream.Rates));
        IEnumerable<double> Steps(Atoms found) => found.Heaviest(HeavyAtoms).SelectMany(atom => Enumerable.Range(1, Harmonics).Select(k => atom / k)).Append(found.Span ?? 0);
        foreach (double step in atoms.Values.SelectMany(Steps).Where(step => step > 0).Distinct())
        {
            double theta = 2 * Math.PI / step;
            Dictionary<Distribution, Complex> transforms = atoms.ToDictionary(pair => pair.Key, pair => pair.Value.Transform(theta));
            bool isLattice = transforms.Values.Any(transform => transform.Real > 0.5);
            foreach (Layer layer in isLattice ? process.Layers : [])
            {
                // Diffusion, and interest on claims that come at random times, smear the lattice too.
                double[] premiums = [.. arrivals.Owner.Select(state => layer.RateAt(state, layer.Bottom + size))];
                double variance = horizon * ((process.Volatility * process.Volatility) + (claimRate * Math.Pow(size * layer.Interest * horizon, 2) / 12));
                double left = Math.Exp(Math.Min(0, horizon * Coherence(arrivals, transforms, premiums, theta)) - (theta * theta * variance / 2));

                // A saw of height J and period P adds at most J·P/12 to its integral, and J is about 2f′ times the step over a claim.
                _ripples.Add((theta * premiums.Max(), left * Math.Min(1, step / size) * step / (4 * premiums.Min() * horizon)));
            }
        }
    }

    /// <summary>What may be missed by an inversion that stops at this frequency, as a share of T·f′(T). Coarse teeth are partly seen, and single ones wholly.</summary>
    public double Above(double frequency) => _ripples.Where(ripple => ripple.Frequency > _slowest)
        .Select(ripple => ripple.Share * Math.Min(1, Math.Pow(3 * ripple.Frequency / frequency, 2))).DefaultIfEmpty(0).Max();

    // The growth rate in time of |E[e^(iθ·loss)]|.
    private static double Coherence(MatrixArrivals arrivals, Dictionary<Distribution, Complex> transforms, double[] premiums, double theta)
    {
        ComplexMatrix exponent = ComplexMatrix.From(arrivals.Quiet);
        for (int i = 0; i < premiums.Length; i++)
        {
            exponent[i, i] -= new Complex(0, theta * premiums[i]);
            foreach (ClaimStream stream in arrivals.Streams)
            {
                Vectors.AddScaled(exponent.Row(i), stream.Rates[i] * transforms[stream.Law], Array.ConvertAll(stream.Next, share => (Complex)share));
            }
        }

        return new Schur(exponent).Eigenvalues.Max(value => value.Real);
    }
}
