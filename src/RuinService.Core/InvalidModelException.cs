namespace RuinService.Core;

/// <summary>An input that describes no model or no question.</summary>
public sealed class InvalidModelException : ArgumentException
{
    internal InvalidModelException(string field, string reason)
        : base($"{field}: {reason}")
    {
        Field = field;
        Reason = reason;
    }

    /// <summary>The faulty argument, with indices and members where they apply: <c>generator[1][0]</c>.</summary>
    public string Field { get; }

    /// <summary>The value seen and what is allowed.</summary>
    public string Reason { get; }
}
