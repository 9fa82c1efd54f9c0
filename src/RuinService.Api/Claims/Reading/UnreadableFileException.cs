namespace RuinService.Api.Claims.Reading;

/// <summary>A file that cannot be read, or can be read in more than one way.</summary>
/// <param name="option">The option that settles it, or <c>file</c>.</param>
/// <param name="message">The cause and the choices.</param>
internal sealed class UnreadableFileException(string option, string message) : Exception(message)
{
    public const string File = "file";

    public string Field => option;

    public bool TooLarge { get; init; }
}
