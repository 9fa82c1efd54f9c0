using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>The exponential family of a process with a constant premium and no volatility: Gittenberger's Theorem 2.</summary>
internal static class Tilting
{
    /// <summary>The process whose paths are weighted by e^(α·loss − κ(α)t)·h(state).</summary>
    public static RiskProcess Tilted(this RiskProcess process, double alpha)
    {
        var (kappa, vector) = new Cumulant(process).At(alpha);
        var claims = process.Arrivals.ClaimLaws.Distinct().ToDictionary(law => law, law => (Mass: law.TiltedMoment(alpha, 0), Law: Claim(law, alpha)));
        Transition Move(Transition move) => move with
        {
            Rate = move.Rate * (move.Claim is null ? 1 : claims[move.Claim].Mass) * Math.Exp(-alpha * move.Payment) * vector[move.To] / vector[move.From],
            Claim = move.Claim is null ? null : claims[move.Claim].Law,
        };

        Arrivals arrivals = process.Arrivals is RenewalArrivals renewal
            ? new RenewalArrivals(
                Mix(renewal.Classes.SelectMany(group =>
                    Parts(renewal.Wait, Math.Min(0, -kappa - (process.Layers[0].Premium[0] * alpha)), group.From, group.To).Select(part => (part.Weight * claims[group.Claim].Mass, part.Law)))),
                renewal.Thresholds,
                [.. renewal.Claims.Select(law => claims.TryGetValue(law, out var tilted) ? tilted.Law : law)])
            : MarkovArrivals.Of(vector.Length, ((MarkovArrivals)process.Arrivals).Transitions.Select(Move), null, "model");
        return new RiskProcess(arrivals, process.Layers, 0, 0);
    }

    // The engines take no general tilted claim law, so it stands as the atoms of a Gauss rule.
    private static Distribution Claim(Distribution law, double alpha) =>
        Mix(Parts(law, alpha, 0, double.PositiveInfinity).Select(part => (part.Weight, part.Law is TiltedLaw ? Atoms(part.Law, law.Mean, law.Mean / 64) : part.Law)));

    private static Distribution Mix(IEnumerable<(double Weight, Distribution Law)> parts)
    {
        var kept = parts.ToArray();
        double total = kept.Sum(part => part.Weight);
        return MixtureLaw.Of(kept.Select(part => (part.Weight / total, part.Law)));
    }

    private static IEnumerable<(double Weight, Distribution Law)> Parts(Distribution mixture, double tilt, double from, double to) =>
        mixture.Components.Select(part => (part.Weight, part.Law, Mass: part.Law.TiltedMoment(tilt, 0, from, to))).Where(part => part.Mass > 0)
            .Select(part => (part.Weight * part.Mass, Part(part.Law, tilt, from, to, part.Mass)));

    private static Distribution Part(Distribution law, double tilt, double from, double to, double mass) => law switch
    {
        GammaLaw gamma when from == 0 && double.IsInfinity(to) => new GammaLaw(gamma.Shape, gamma.Rate - tilt),
        MatrixLaw when from == 0 && double.IsInfinity(to) => new MatrixLaw(Shifted(law.ToMatrixForm(), tilt, mass)),
        DiscreteLaw => Atoms(new TiltedLaw(law, tilt, from, to, mass), law.Mean, 0),
        _ => new TiltedLaw(law, tilt, from, to, mass),
    };

    // What lies below the first size is one atom at its mean.
    private static DiscreteLaw Atoms(Distribution law, double width, double first)
    {
        double small = law.Probability(0, first);
        List<double> values = [small > 0 ? law.TiltedMoment(0, 1, 0, first) / small : 0], weights = [small];
        law.Discretise(first, double.PositiveInfinity, width, (value, weight) =>
        {
            if (weight > 1e-15)
            {
                values.Add(value);
                weights.Add(weight);
            }
        });
        return DiscreteLaw.Of([.. values], [.. weights]);
    }

    // T + tilt, and for a phase-type law the change of scale that makes its entries rates again.
    private static MatrixForm Shifted(MatrixForm form, double tilt, double total)
    {
        double[] mass = form.Resolvent(-tilt).Solve(form.Exit), scale = form.IsPhaseType ? mass : Array.ConvertAll(mass, _ => 1.0);
        Matrix generator = form.Generator.Clone().AddToDiagonal(tilt);
        for (int i = 0; i < form.Order; i++)
        {
            for (int j = 0; j < form.Order; j++)
            {
                generator[i, j] *= scale[j] / scale[i];
            }
        }

        double[] Unscaled(double[] column) => [.. column.Zip(scale, (entry, size) => entry / size)];
        return new MatrixForm([.. form.Initial.Zip(scale, (share, size) => share * size / total)], generator, Unscaled(form.Exit), Unscaled(mass), form.IsPhaseType);
    }
}
