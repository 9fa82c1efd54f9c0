using System.Text.Json.Serialization;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Claims.Reading;
using RuinService.Api.Laws;
using RuinService.Api.Replies;
using RuinService.Core.Distributions;
using RuinService.Core.Fitting;

namespace RuinService.Api.Claims;

/// <summary>The claims in a file, and the laws fitted to them.</summary>
internal sealed record FitReply : Reply
{
    /// <summary>The number of claims used.</summary>
    public required int Count { get; init; }

    /// <summary>Their mean, in the file's unit of money.</summary>
    public required double Mean { get; init; }

    /// <summary>The largest of them.</summary>
    public required double Max { get; init; }

    /// <summary>The reporting threshold that the fits allow for; 0 for none.</summary>
    public required double Threshold { get; init; }

    /// <summary>Claims used, per year. Present if the dates or the option years give the period.</summary>
    public double? ClaimRate { get; init; }

    /// <summary>The time that claimRate is taken over.</summary>
    public PeriodContract? Period { get; init; }

    /// <summary>The best first, by AIC.</summary>
    public required IReadOnlyList<FitContract> Fits { get; init; }

    /// <summary>Rows left out, doubts about the reading, and families that have no fit.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>How the file was read.</summary>
    public required ReadingContract Reading { get; init; }

    /// <summary>The rows that were not used, by reason. Empty rows are not listed.</summary>
    public required IReadOnlyList<RowsLeftOut> LeftOut { get; init; }

    /// <summary>The empirical tail at up to 120 amounts.</summary>
    public required TailContract Tail { get; init; }

    /// <summary>The claims themselves as a distribution, if asked for.</summary>
    public DistributionContract? Empirical { get; init; }
}

/// <summary>The time over which claims were observed.</summary>
internal sealed record PeriodContract
{
    /// <summary>The first day, if it comes from the dates.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last day, included.</summary>
    public DateOnly? To { get; init; }

    /// <summary>Its length in years.</summary>
    public required double Years { get; init; }
}

/// <summary>The member of one family under which the claims are most likely.</summary>
internal sealed record FitContract
{
    /// <summary>The law of all claims, those below the threshold too. Paste it into any model as claimSize.</summary>
    public required DistributionContract Distribution { get; init; }

    /// <summary>Of the claims, given that each reached the threshold.</summary>
    public required double LogLikelihood { get; init; }

    /// <summary>Twice the number of fitted parameters, less twice the log-likelihood. Lower is better.</summary>
    public required double Aic { get; init; }

    /// <summary>The largest gap between the fitted and the empirical distribution function.</summary>
    public required double KolmogorovSmirnov { get; init; }

    /// <summary>The mean of the law, in money; null where it is infinite.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required double? Mean { get; init; }

    /// <summary>Claims per year to use with this law: the observed rate over the law's share of claims from the threshold on.</summary>
    public double? ClaimRate { get; init; }

    internal string Family => Array.Find(ContractShape.Of(typeof(DistributionContract)).Variants, variant => variant.Type == Distribution.GetType()).Name;

    public static FitContract From(ClaimFit fit, double threshold, double? observedRate) => new()
    {
        Distribution = Described(fit.Family, fit.Parameters),
        LogLikelihood = fit.LogLikelihood,
        Aic = fit.Aic,
        KolmogorovSmirnov = fit.KolmogorovSmirnov,
        Mean = double.IsFinite(fit.Distribution.Mean) ? fit.Distribution.Mean : null,
        ClaimRate = observedRate / fit.Distribution.Survival(threshold),
    };

    /// <summary>Null for a law so extreme that no model would take it.</summary>
    public Distribution? ToLaw() => new Assembler(new Limits(), new Faults()).Build(Distribution);

    private static DistributionContract Described(string family, IReadOnlyDictionary<string, double> values) => family switch
    {
        "exponential" => new ExponentialContract { Rate = values["rate"] },
        "gamma" => new GammaContract { Shape = values["shape"], Rate = values["rate"] },
        "lognormal" => new LognormalContract { Meanlog = values["meanlog"], Sdlog = values["sdlog"] },
        "weibull" => new WeibullContract { Shape = values["shape"], Scale = values["scale"] },
        "pareto" => new ParetoContract { Shape = values["shape"], Scale = values["scale"] },
        "pareto1" => new Pareto1Contract { Shape = values["shape"], Min = values["min"] },
        _ => new MixtureContract
        {
            Components =
            [
                .. Enumerable.Range(0, values.Count / 2).Select(i =>
                    new MixtureComponentContract { Weight = values[$"weight{i}"], Distribution = new ExponentialContract { Rate = values[$"rate{i}"] } }),
            ],
        },
    };
}

/// <summary>What was found in the file, or given as options.</summary>
internal sealed record ReadingContract
{
    /// <summary>The position of the amounts, counted from 1.</summary>
    public required int Column { get; init; }

    /// <summary>Its name, if the file has a header.</summary>
    public string? ColumnName { get; init; }

    /// <summary>The position of the dates, counted from 1.</summary>
    public int? DateColumn { get; init; }

    /// <summary>The decimal mark.</summary>
    public required DecimalMark Decimal { get; init; }

    /// <summary>What separates the columns of a text file.</summary>
    public Delimiter? Delimiter { get; init; }

    /// <summary>The encoding of a text file.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet of a workbook.</summary>
    public string? Sheet { get; init; }

    public static ReadingContract From(ClaimsFile file) => new()
    {
        Column = file.Column.Index + 1,
        ColumnName = file.Column.Name.Length > 0 ? Faults.Shorten(file.Column.Name) : null,
        DateColumn = file.DateColumn?.Index + 1,
        Decimal = file.Decimal,
        Delimiter = file.Delimiter,
        Encoding = file.Encoding,
        Sheet = file.Sheet,
    };
}

/// <summary>Points of the empirical tail, evenly spread on logarithmic axes.</summary>
internal sealed record TailContract
{
    private const int Steps = 59;

    /// <summary>Claims, in rising order.</summary>
    public required IReadOnlyList<double> Amounts { get; init; }

    /// <summary>The share of claims that are at least as large as each.</summary>
    public required IReadOnlyList<double> Shares { get; init; }

    public static TailContract From(double[] sorted)
    {
        double widthStep = Math.Log(sorted[^1] / sorted[0]) / Steps, heightStep = Math.Log(sorted.Length) / Steps;
        List<double> amounts = [sorted[0]], shares = [1];
        for (int i = 1; i < sorted.Length; i++)
        {
            double share = (double)(sorted.Length - i) / sorted.Length;
            if (sorted[i] > sorted[i - 1] && (sorted[i] == sorted[^1] || (Math.Log(sorted[i] / amounts[^1]) / widthStep) + (Math.Log(shares[^1] / share) / heightStep) >= 1))
            {
                amounts.Add(sorted[i]);
                shares.Add(share);
            }
        }

        return new TailContract { Amounts = amounts, Shares = shares };
    }
}
