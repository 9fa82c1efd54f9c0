namespace RuinService.Api.Tests;

/// <summary>An empty directory that is deleted afterwards.</summary>
internal sealed class ScratchDirectory : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("ruin-").FullName;

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
