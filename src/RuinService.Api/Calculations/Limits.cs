using System.ComponentModel.DataAnnotations;
using static System.FormattableString;

namespace RuinService.Api.Calculations;

/// <summary>The <c>Limits</c> section of the configuration: the most that one request may hold or ask for.</summary>
internal sealed class Limits
{
    [Range(1, 1 << 30)]
    public int BodyBytes { get; set; } = 32 << 20;

    /// <summary>The binder recurses, so this is bounded well within a thread's stack.</summary>
    [Range(4, 256)]
    public int JsonDepth { get; set; } = 32;

    [Range(1, int.MaxValue)]
    public int SurplusPoints { get; set; } = 100_000;

    [Range(1, int.MaxValue)]
    public int ReplyValues { get; set; } = 2_000_000;

    [Range(1, int.MaxValue)]
    public int States { get; set; } = 200;

    [Range(1, int.MaxValue)]
    public int Phases { get; set; } = 1000;

    [Range(1, int.MaxValue)]
    public int Layers { get; set; } = 100;

    [Range(1, int.MaxValue)]
    public int EmpiricalValues { get; set; } = 1_000_000;

    /// <summary>Items in a batch, and values in a sweep.</summary>
    [Range(1, int.MaxValue)]
    public int BatchItems { get; set; } = 10_000;

    [Range(1, long.MaxValue)]
    public long Paths { get; set; } = 1_000_000_000;

    public long this[Limit limit] => limit switch
    {
        Limit.SurplusPoints => SurplusPoints,
        Limit.ReplyValues => ReplyValues,
        Limit.States => States,
        Limit.Phases => Phases,
        Limit.Layers => Layers,
        Limit.EmpiricalValues => EmpiricalValues,
        Limit.BatchItems => BatchItems,
        Limit.Paths => Paths,
        _ => throw new ArgumentOutOfRangeException(nameof(limit)),
    };

    /// <summary>The end of a fault's message: the limit, and the setting that raises it.</summary>
    public string Allowance(Limit limit) => Invariant($"the limit is {this[limit]} (setting Limits:{limit}).");
}

/// <summary>The counts in <see cref="Limits"/>, by the name of their setting.</summary>
internal enum Limit
{
    SurplusPoints,
    ReplyValues,
    States,
    Phases,
    Layers,
    EmpiricalValues,
    BatchItems,
    Paths,
}
