using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Laws;
using RuinService.Core.Distributions;
using RuinService.Core.Models;
using static System.FormattableString;

namespace RuinService.Api.Families;

/// <summary>Premium and interest that depend on the surplus: in each layer dU = (c + rU)dt − dS.</summary>
internal sealed class MultiLayerContract : ModelContract
{
    public static readonly Family Family = new(
        "multi-layer",
        typeof(MultiLayerContract),
        "Premium and interest by layer of the surplus, with ordinary or absolute ruin.",
        """
        { "ruin": "absolute",
          "thresholds": [0],
          "layers": [{ "premiumRate": 2.5, "interestRate": 0.1 }, { "premiumRate": 2.5, "interestRate": 0.03 }],
          "arrivals": { "type": "renewal", "waitingTime": { "type": "erlang", "shape": 2, "rate": 2 } },
          "claimSize": { "type": "exponential", "rate": 0.5 } }
        """,
        [-5, 0, 5]);

    private static readonly InlineValidator<MultiLayerContract> Validator = new() { rules => rules.RuleFor(model => model.Thresholds).In(Interval.Finite) };

    /// <summary>ordinary: the ruin level is 0. absolute: it is −premiumRate/interestRate of the lowest layer.</summary>
    public required RuinKind Ruin { get; init; }

    /// <summary>The rising surplus levels between layers, in money, all above the ruin level. Absent: one layer.</summary>
    [Limited(Limit.Layers)]
    public double[]? Thresholds { get; init; }

    /// <summary>Lowest first; one more than there are thresholds.</summary>
    [Limited(Limit.Layers)]
    public required PremiumLayerContract[] Layers { get; init; }

    /// <summary>When claims come.</summary>
    public required ArrivalsContract Arrivals { get; init; }

    /// <summary>The size of every claim, in money. Give either this or claimSizes.</summary>
    public DistributionContract? ClaimSize { get; init; }

    /// <summary>For markov arrivals, by rows: the size of a claim that comes with d1[i][j], in money. May be null where that is 0.</summary>
    [Limited(Limit.States)]
    public DistributionContract?[][]? ClaimSizes { get; init; }

    internal override IValidator Rules => Validator;

    internal override RiskModel? Build(Assembler assembler)
    {
        PremiumLayer?[] layers = assembler.Each("layers", Layers, (layer, _) => assembler.Build(layer));
        Func<int, int, Distribution> claims = Claims(assembler);
        ClaimArrivals arrivals = assembler.Part("arrivals", Arrivals, (contract, inner) => contract.Build(inner, claims)) ?? ClaimArrivals.Poisson(1, LawAssembly.StandIn);

        // The checks that remain depend on every layer and on the ruin level, so stand-ins would only mislead.
        bool sound = assembler.Faults.OneForEachRange("layers", layers.Length, Thresholds?.Length ?? 0) && !layers.Contains(null) && !assembler.Faults.IsUnread("ruin");
        return sound ? new MultiLayerModel(Ruin, Thresholds ?? [], layers!, arrivals) : null;
    }

    // The law of a claim from one state to another. These checks span claimSize, claimSizes and arrivals, any of which may be unread.
    private Func<int, int, Distribution> Claims(Assembler assembler)
    {
        Faults faults = assembler.Faults;
        double[][]? d1 = (Arrivals as MarkovArrivalsContract)?.D1;
        if (ClaimSizes is null)
        {
            faults.AddIf(ClaimSize is null, "claimSize", "is missing; give either it or, with markov arrivals, claimSizes.");
            assembler.Copies = d1?.SelectMany(row => Enumerable.Range(0, row.Length).Where(j => row[j] > 0)).Distinct().Count() ?? 1;
            Distribution law = assembler.Law("claimSize", ClaimSize);
            return (_, _) => law;
        }

        faults.AddIf(ClaimSize is not null, "claimSize", "is given together with claimSizes; give only one of the two.");
        faults.AddIf(d1 is null && Arrivals is not null, "claimSizes", "is given, but only markov arrivals have states; give claimSize.");
        if (d1 is [_, ..])
        {
            RequireLaws(faults, d1, ClaimSizes);
        }

        Distribution[][] laws = assembler.Each("claimSizes", ClaimSizes, (row, _) => assembler.Laws(null, row));
        return (i, j) => laws.ElementAtOrDefault(i)?.ElementAtOrDefault(j) ?? LawAssembly.StandIn;
    }

    private static void RequireLaws(Faults faults, double[][] d1, DistributionContract?[][] laws)
    {
        faults.AddIf(laws.Length != d1.Length, "claimSizes", CommonRules.WrongLength(laws.Length, d1.Length, "a row for each state"));
        for (int i = 0; i < Math.Min(laws.Length, d1.Length); i++)
        {
            faults.AddIf(laws[i].Length != d1.Length, Invariant($"claimSizes[{i}]"), CommonRules.WrongLength(laws[i].Length, d1.Length, "one for each state"));
            for (int j = 0; j < Math.Min(laws[i].Length, d1[i].Length); j++)
            {
                if (d1[i][j] > 0 && laws[i][j] is null)
                {
                    faults.Add(Invariant($"claimSizes[{i}][{j}]"), Invariant($"is null; a law is needed because d1[{i}][{j}] is above 0."));
                }
            }
        }
    }
}

/// <summary>What raises the surplus in one layer.</summary>
internal sealed class PremiumLayerContract : Contract<PremiumLayer>
{
    private static readonly InlineValidator<PremiumLayerContract> Validator = new()
    {
        rules => rules.RuleFor(layer => layer.PremiumRate).In(Interval.Finite),
        rules => rules.RuleFor(layer => layer.InterestRate).In(Interval.NotNegative),
    };

    /// <summary>c, money per unit of time. With the interest it must let the surplus rise throughout the layer.</summary>
    public required double PremiumRate { get; init; }

    /// <summary>r, the force of interest on the whole surplus, per unit of time. Default 0.</summary>
    public double InterestRate { get; init; }

    internal override IValidator Rules => Validator;

    internal override PremiumLayer Build(Assembler assembler) => new(PremiumRate, InterestRate);
}
