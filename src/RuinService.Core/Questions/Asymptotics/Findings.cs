using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using RuinService.Core.Caching;
using RuinService.Core.Engines;
using RuinService.Core.Engines.FirstPassage;
using RuinService.Core.Processes;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>Keeps the roots and constants of a process. Those of a phase-type model live and die with its one factorisation.</summary>
internal static class Findings
{
    private static readonly ConditionalWeakTable<PositiveLadder, ConcurrentDictionary<Type, object>> Attached = [];

    /// <param name="process">What the finding is about.</param>
    /// <param name="tolerance">How closely it was found; 0 for as closely as rounding allows, which a phase-type model always is.</param>
    /// <param name="context">Holds the cache.</param>
    /// <param name="find">Computes it.</param>
    public static T Kept<T>(RiskProcess process, double tolerance, SolveContext context, Func<T> find)
        where T : class, ICacheable =>
        PositiveLadder.Applies(process)
            ? (T)Attached.GetOrCreateValue(PositiveLadder.Of(process, 0, context)).GetOrAdd(typeof(T), _ => find())
            : context.Cached(new Key(process.Fingerprint, typeof(T), tolerance), find);

    private sealed record Key(Fingerprint Process, Type Finding, double Tolerance);
}
