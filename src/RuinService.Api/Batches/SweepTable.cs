using RuinService.Api.Replies;
using static System.FormattableString;

namespace RuinService.Api.Batches;

/// <summary>Turns the answers for each value of a parameter into curves over that parameter.</summary>
internal sealed class SweepTable(SweepRequest sweep)
{
    private const int MostWarnings = 50;

    // Deficits and points are matched by position, since the sweep may be moving one of them.
    private readonly OrderedDictionary<(string Name, int? State, int? ClaimClass, int Deficit, int Point), Column> _columns = [];
    private readonly OrderedDictionary<string, List<double>> _warnings = [];
    private readonly List<SweepFailure> _failed = [];
    private readonly List<string> _methods = [];
    private SimulationRunContract? _simulation;
    private bool _toleranceMet = true;

    public void Add(int index, Reply reply)
    {
        switch (reply)
        {
            case Refusal refusal:
                _failed.Add(new SweepFailure { Index = index, Value = sweep.Values[index], Problem = refusal });
                break;
            case CurvesReply curves:
                AddCurves(index, curves);
                break;
            case LundbergReply lundberg:
                AddLundberg(index, lundberg);
                break;
        }
    }

    /// <summary>If every value failed, the fault lies with the request, and the first problem is the reply.</summary>
    public Reply ToReply() => _failed.Count == sweep.Values.Length ? OfTheRequest(_failed[0].Problem) : new SweepReply
    {
        Axis = new AxisContract { Name = sweep.Pointer, Values = sweep.Values },
        Curves = [.. _columns.Values.Select(column => column.Curve with { Errors = column.Errors })],
        Method = _methods.Count == 0 ? null : string.Join(", ", _methods.Distinct()),
        ToleranceMet = _toleranceMet,
        Simulation = _simulation,
        Failed = _failed,
        Warnings = [.. Warnings()],
    };

    private static Refusal OfTheRequest(Refusal problem) => problem.Errors is null
        ? problem
        : Refusal.Invalid(problem.Errors.ToDictionary(fault => fault.Key == "$" ? "request" : $"request.{fault.Key}", fault => fault.Value));

    private static string Listed(List<double> values) =>
        string.Join(", ", values.Take(5).Select(value => Invariant($"{value}"))) + (values.Count > 5 ? $" and {values.Count - 5} more" : "");

    private IEnumerable<string> Warnings()
    {
        if (_failed.Count > 0)
        {
            yield return Invariant($"There is no answer at {Listed(_failed.ConvertAll(failure => failure.Value))}. At {_failed[0].Value}: {_failed[0].Problem.Detail}");
        }

        foreach (var (warning, values) in _warnings.Take(MostWarnings))
        {
            yield return values.Count == sweep.Values.Length ? warning : $"At {Listed(values)}: {warning}";
        }

        if (_warnings.Count > MostWarnings)
        {
            yield return $"There are {_warnings.Count - MostWarnings} more warnings; a batch gives each answer with its own.";
        }
    }

    private void AddCurves(int index, CurvesReply reply)
    {
        _methods.Add(reply.Method);
        _simulation ??= reply.Simulation;
        _toleranceMet &= reply.ToleranceMet;
        Warn(index, reply.Warnings);
        bool overTargets = reply.Axis.Name == "target";
        Dictionary<(string, int?, int?), int> seen = [];
        foreach (CurveContract curve in reply.Curves)
        {
            var kind = (curve.Name, curve.State, curve.ClaimClass);
            int deficit = seen[kind] = seen.GetValueOrDefault(kind) + 1;
            for (int point = 0; point < curve.Values.Count; point++)
            {
                var label = new SweepCurve
                {
                    Name = curve.Name,
                    Surplus = overTargets ? null : reply.Axis.Values[point],
                    Target = overTargets ? reply.Axis.Values[point] : null,
                    State = curve.State,
                    StateName = curve.StateName,
                    Deficit = curve.Deficit,
                    ClaimClass = curve.ClaimClass,
                    Values = [],
                };
                ColumnFor(label, deficit, point).Set(index, curve.Values[point], curve.Errors?[point]);
            }
        }
    }

    private void AddLundberg(int index, LundbergReply reply)
    {
        Column Named(string name) => ColumnFor(new SweepCurve { Name = name, Values = [] }, 0, 0);
        Named("adjustmentCoefficient").Set(index, reply.AdjustmentCoefficient, reply.AdjustmentCoefficientError);
        Named("cramerConstant").Set(index, reply.CramerConstant, reply.CramerConstantError);
        Named("drift").Set(index, reply.Drift, null);
        Named("safetyLoading").Set(index, reply.SafetyLoading, null);
        Warn(index, reply.Warnings);
    }

    private Column ColumnFor(SweepCurve label, int deficit, int point)
    {
        var key = (label.Name, label.State, label.ClaimClass, deficit, point);
        if (!_columns.TryGetValue(key, out Column? column))
        {
            return _columns[key] = new Column(label, new double?[sweep.Values.Length]);
        }

        static double? IfSame(double? before, double? now) => before == now ? before : null;
        SweepCurve known = column.Curve;
        column.Curve = known with { Surplus = IfSame(known.Surplus, label.Surplus), Target = IfSame(known.Target, label.Target), Deficit = IfSame(known.Deficit, label.Deficit) };
        return column;
    }

    private void Warn(int index, IReadOnlyList<string> warnings)
    {
        foreach (string warning in warnings.Distinct())
        {
            _warnings.TryAdd(warning, []);
            _warnings[warning].Add(sweep.Values[index]);
        }
    }

    private sealed class Column(SweepCurve label, double?[] values)
    {
        public SweepCurve Curve { get; set; } = label with { Values = values };

        public double?[]? Errors { get; private set; }

        public void Set(int index, double? value, double? error)
        {
            values[index] = value;
            if (error is not null)
            {
                (Errors ??= new double?[values.Length])[index] = error;
            }
        }
    }
}
