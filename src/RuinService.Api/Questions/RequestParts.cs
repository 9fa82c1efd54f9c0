using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Api.Questions;

/// <summary>Points at equal steps, with both ends included.</summary>
internal sealed class GridContract : Contract<GridContract>
{
    // Keeps the width times an index finite.
    private static readonly Interval End = new(-1e290, 1e290);

    private static readonly InlineValidator<GridContract> Validator = new()
    {
        rules => rules.RuleFor(grid => grid.From).In(End),
        rules => rules.RuleFor(grid => grid.To).In(End),
        rules => rules.RuleFor(grid => grid.Points).In(Interval.OneOrMore)
            .Must((grid, points) => points != 1 || !(Math.Abs(grid.To - grid.From) > 0))
            .WithMessage("is 1; it must be 2 or more to include both ends."),
    };

    /// <summary>The first point, in the unit of the axis.</summary>
    public required double From { get; init; }

    /// <summary>The last point, in the unit of the axis.</summary>
    public required double To { get; init; }

    /// <summary>How many points.</summary>
    public required long Points { get; init; }

    internal override IValidator Rules => Validator;

    /// <summary>Multiplies before it divides, so that a grid from 0 to 1 holds 0.3 and not 0.30000000000000004.</summary>
    public double[] Values()
    {
        var values = new double[Points];
        double width = To - From, steps = Points - 1;
        for (int i = 0; i < values.Length - 1; i++)
        {
            values[i] = From + (width * i / steps);
        }

        values[^1] = To;
        return values;
    }

    internal override GridContract? Build(Assembler assembler) => assembler.Within(Limit.SurplusPoints, "points", Points) ? this : null;
}

/// <summary>The size and seed of a simulation.</summary>
internal sealed class SimulationContract : Contract<SimulationContract>
{
    private static readonly InlineValidator<SimulationContract> Validator = new()
    {
        rules => rules.RuleFor(run => run.Paths).In(Interval.OneOrMore),
        rules => rules.RuleFor(run => run.Seed).In(new Interval(0, Inquiry.LargestSeed)),
    };

    /// <summary>How many paths to draw. Default 100,000, and 20 for sample-paths.</summary>
    public long? Paths { get; init; }

    /// <summary>The same seed gives the same answer. Absent: a random one, which the reply tells.</summary>
    public long? Seed { get; init; }

    internal override IValidator Rules => Validator;

    internal override SimulationContract? Build(Assembler assembler) => assembler.Within(Limit.Paths, "paths", Paths ?? 0) ? this : null;
}

internal enum TreatyKind
{
    QuotaShare,
    ExcessOfLoss,
}

/// <summary>A reinsurance treaty on every claim X.</summary>
internal sealed class ReinsuranceContract : Contract<Reinsurance>
{
    private static readonly InlineValidator<ReinsuranceContract> Validator = new()
    {
        rules => rules.RuleFor(treaty => treaty.Retention).In(Interval.Positive),
        rules => rules.RuleFor(treaty => treaty.Loading).In(Interval.NotNegative),
    };

    /// <summary>quota-share: the insurer pays retention·X. excess-of-loss: it pays min(X, retention).</summary>
    public required TreatyKind Type { get; init; }

    /// <summary>For quota-share a share, at most 1; for excess-of-loss money.</summary>
    public required double Retention { get; init; }

    /// <summary>The reinsurer's loading on the expected ceded claims; 0.3 is 30%.</summary>
    public required double Loading { get; init; }

    internal override IValidator Rules => Validator;

    internal override Reinsurance? Build(Assembler assembler) => assembler.Faults.IsUnread("type") ? null
        : Type == TreatyKind.QuotaShare ? Reinsurance.QuotaShare(Retention, Loading)
        : Reinsurance.ExcessOfLoss(Retention, Loading);
}

/// <summary>The penalty x^a·y^b·e^(−sx − ty), with x the height above the ruin level just before ruin and y the deficit. All default to 0.</summary>
internal sealed class PenaltyContract : Contract<Penalty>
{
    private static readonly InlineValidator<PenaltyContract> Validator = new()
    {
        rules => rules.RuleFor(penalty => penalty.SurplusPower).In(new Interval(0, Penalty.HighestPower)),
        rules => rules.RuleFor(penalty => penalty.DeficitPower).In(new Interval(0, Penalty.HighestPower)),
        rules => rules.RuleFor(penalty => penalty.SurplusDecay).In(Interval.NotNegative),
        rules => rules.RuleFor(penalty => penalty.DeficitDecay).In(Interval.NotNegative),
    };

    /// <summary>a, a whole number.</summary>
    public long SurplusPower { get; init; }

    /// <summary>b, a whole number.</summary>
    public long DeficitPower { get; init; }

    /// <summary>s, per unit of money.</summary>
    public double SurplusDecay { get; init; }

    /// <summary>t, per unit of money.</summary>
    public double DeficitDecay { get; init; }

    internal override IValidator Rules => Validator;

    public Penalty ToPenalty() => new((int)SurplusPower, (int)DeficitPower, SurplusDecay, DeficitDecay);

    internal override Penalty Build(Assembler assembler) => ToPenalty();
}
