using System.Text.Json;
using FluentValidation;
using FluentValidation.Results;
using RuinService.Api.Calculations;
using RuinService.Core;
using static System.FormattableString;

namespace RuinService.Api.Binding;

/// <summary>A JSON object of a request that has rules.</summary>
internal abstract class Contract
{
    /// <summary>The rules on this object's own fields. Objects inside it have their own.</summary>
    internal abstract IValidator Rules { get; }
}

/// <summary>A JSON object of a request that stands for one of the solver's objects.</summary>
internal abstract class Contract<T> : Contract
    where T : class
{
    /// <summary>Runs even if a rule failed, so that the objects inside are checked too. Null if one of them that it cannot do without is faulty.</summary>
    internal abstract T? Build(Assembler assembler);
}

/// <summary>Walks a request once: applies each object's rules, builds it, and files what the solver's constructors object to under its JSON path.</summary>
internal sealed class Assembler(Limits limits, Faults faults)
{
    private double _phases, _empiricalValues;

    public Limits Limits => limits;

    public Faults Faults => faults;

    /// <summary>How many times the solver holds each law that is built from now on: once for each state that its claims lead to.</summary>
    public int Copies { get; set; } = 1;

    /// <summary>Builds the object at the current place; null if it is absent or faulty.</summary>
    public T? Build<T>(Contract<T>? contract)
        where T : class => Build(contract, static (part, assembler) => part.Build(assembler));

    /// <summary>Builds the object in a field.</summary>
    public T? Part<T>(string field, Contract<T>? contract)
        where T : class => Part(field, contract, static (part, assembler) => part.Build(assembler));

    /// <summary>Builds the object in a field that needs something from outside itself.</summary>
    public T? Part<TContract, T>(string field, TContract? contract, Func<TContract, Assembler, T?> build)
        where TContract : Contract
        where T : class
    {
        faults.Enter(field);
        T? built = Build(contract, build);
        faults.Leave();
        return built;
    }

    /// <summary>Visits each entry of the list in a field, or with no field of the list at the current place.</summary>
    public TResult[] Each<TItem, TResult>(string? field, TItem[] items, Func<TItem, int, TResult> visit)
    {
        var results = new TResult[items.Length];
        if (field is not null)
        {
            faults.Enter(field);
        }

        for (int i = 0; i < items.Length; i++)
        {
            faults.Enter(i);
            results[i] = visit(items[i], i);
            faults.Leave();
        }

        if (field is not null)
        {
            faults.Leave();
        }

        return results;
    }

    /// <summary>Counts a law's phases towards the limit, before the law is built.</summary>
    public bool AdmitPhases(string field, long phases) =>
        Admit(ref _phases, (double)phases * Math.Max(Copies, 1), Limit.Phases, field, Copies > 1 ? "phases in all, with a copy of the law for each state that its claims lead to" : "phases in all");

    public bool AdmitEmpiricalValues(string field, int values) => Admit(ref _empiricalValues, values, Limit.EmpiricalValues, field, "empirical values in all");

    /// <summary>Requires that a count which stands in a field is within its limit.</summary>
    public bool Within(Limit limit, string field, long count)
    {
        if (count > limits[limit])
        {
            faults.Add(field, Invariant($"is {count}; {limits.Allowance(limit)}"));
        }

        return count <= limits[limit];
    }

    private T? Build<TContract, T>(TContract? contract, Func<TContract, Assembler, T?> build)
        where TContract : Contract
        where T : class
    {
        if (contract is null || faults.IsFull)
        {
            return null;
        }

        ValidationResult verdict = contract.Rules.Validate(new ValidationContext<object>(contract));
        foreach (ValidationFailure failure in verdict.Errors)
        {
            faults.Add(JsonNamingPolicy.CamelCase.ConvertName(failure.PropertyName), failure.ErrorMessage);
        }

        try
        {
            T? built = build(contract, this);
            return verdict.IsValid ? built : null;
        }
        catch (InvalidModelException fault)
        {
            // After a failed rule the constructor only says the same again, or trips over a stand-in.
            if (verdict.IsValid)
            {
                faults.Add(fault.Field, fault.Reason);
            }

            return null;
        }
    }

    // Only the law that crosses the limit is blamed.
    private bool Admit(ref double total, double more, Limit limit, string field, string what)
    {
        if (total <= limits[limit] && total + more > limits[limit])
        {
            faults.Add(field, Invariant($"brings the model to {total + more} {what}; {limits.Allowance(limit)}"));
        }

        return (total += more) <= limits[limit];
    }
}
