using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Simulation;

/// <summary>Draws from a law times a weight function, rescaled to a total of 1.</summary>
/// <param name="mass">The total before rescaling. Nothing may be drawn where it is 0.</param>
internal abstract class Sampler(double mass)
{
    public double Mass => mass;

    /// <summary>The law on [from, to), weighted by e^(tilt·x).</summary>
    public static Sampler Tilted(Distribution law, double tilt, CancellationToken cancellation, double from = 0, double to = double.PositiveInfinity) =>
        Mix([.. law.Components.Select(part => (part.Weight, TiltedComponent(part.Law, tilt, from, to, cancellation)))]);

    /// <summary>The whole law, weighted by e^logWeight(x), which grows like e^(tilt·x) up to a limit and slowly beyond it.</summary>
    public static Sampler Capped(Distribution law, Func<double, double> logWeight, double tilt, double limit, CancellationToken cancellation) =>
        law.DecayRate == 0 && law.Survival(limit) is > 0 and double tail && tail / limit < 1e-303
            ? throw new NumericalException("The density of the claims underflows at so large a surplus.")
            : Mix((1, Weighted(law, logWeight, 0, limit, 8 / tilt, cancellation)), (1, Weighted(law, logWeight, limit, double.PositiveInfinity, double.PositiveInfinity, cancellation)));

    /// <summary>The law on [from, to), weighted by e^logWeight(x), which is close to a polynomial over any length <paramref name="width"/>.</summary>
    public static Sampler Weighted(Distribution law, Func<double, double> logWeight, double from, double to, double width, CancellationToken cancellation)
    {
        switch (law)
        {
            case DensityLaw density:
                return new DensityTable(density, logWeight, cancellation).Build(from, to, width);
            case LimitedLaw { Maximum: var limit } limited:
                double atom = from <= limit && limit < to ? Math.Exp(Math.Log(limited.AtLeast(limit)) + logWeight(limit)) : 0;
                return Mix((1, Weighted(limited.Gross, logWeight, from, Math.Min(to, limit), width, cancellation)), (atom, Fixed(limit)));
            case DiscreteLaw { Values: var values } discrete:
                int first = values.Count(x => x < from), count = values.Count(x => x >= from && x < to);
                return new Atoms(values, first, new Choice(Enumerable.Range(first, count).Select(i => discrete.Weights[i] * Math.Exp(logWeight(values[i])))));
            default:
                return Mix([.. law.Components.Select(part => (part.Weight, Weighted(part.Law, logWeight, from, to, width, cancellation)))]);
        }
    }

    /// <summary>One of several samplers, each in proportion to its factor times its mass.</summary>
    public static Sampler Mix(params (double Factor, Sampler Sampler)[] parts) =>
        parts is [(1, var only)] ? only : new Mixture([.. parts.Select(part => part.Sampler)], new Choice(parts.Select(part => part.Factor * part.Sampler.Mass)));

    public static Sampler Fixed(double value) => new Atoms([value], 0, new Choice([1]));

    public abstract double Draw(ref RandomStream random);

    // Gamma and matrix laws keep their kind under a tilt, which matters where the tilt nearly cancels their decay.
    private static Sampler TiltedComponent(Distribution law, double tilt, double from, double to, CancellationToken cancellation)
    {
        bool whole = from == 0 && double.IsPositiveInfinity(to);
        if (whole && law is GammaLaw { Shape: 1 or 2 or 3 or 4 } erlang)
        {
            return new Erlang((int)erlang.Shape, 1 / (erlang.Rate - tilt), law.TiltedMoment(tilt, 0));
        }

        if (whole && tilt > 0 && law is GammaLaw or MatrixLaw)
        {
            double mass = law.TiltedMoment(tilt, 0);
            Distribution tilted = law is GammaLaw gamma ? new GammaLaw(gamma.Shape, gamma.Rate - tilt) : Shifted(law.ToMatrixForm(), tilt, mass);
            return Mix((mass, Tilted(tilted, 0, cancellation)));
        }

        return Weighted(law, x => tilt * x, from, tilt < 0 ? Math.Min(to, from - (750 / tilt)) : to, 8 / Math.Abs(tilt), cancellation);
    }

    private static MatrixLaw Shifted(MatrixForm form, double tilt, double mass)
    {
        Matrix generator = form.Generator.Clone().AddToDiagonal(tilt);
        return new MatrixLaw(form with { Initial = Array.ConvertAll(form.Initial, share => share / mass), Generator = generator, Mass = form.Resolvent(-tilt).Solve(form.Exit) });
    }

    private sealed class Erlang(int stages, double scale, double mass) : Sampler(mass)
    {
        public override double Draw(ref RandomStream random)
        {
            double product = 1;
            for (int stage = 0; stage < stages; stage++)
            {
                product *= 1 - random.Uniform();
            }

            return -scale * Math.Log(product);
        }
    }

    private sealed class Atoms(double[] values, int first, Choice choice) : Sampler(choice.Total)
    {
        public override double Draw(ref RandomStream random) => values[first + choice.Draw(ref random)];
    }

    private sealed class Mixture(Sampler[] parts, Choice choice) : Sampler(choice.Total)
    {
        public override double Draw(ref RandomStream random) => parts[choice.Draw(ref random)].Draw(ref random);
    }
}
