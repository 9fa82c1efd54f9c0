namespace RuinService.Core;

/// <summary>A valid question that the chosen method cannot answer. The message says what can.</summary>
public sealed class UnanswerableException : Exception
{
    internal UnanswerableException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
