using System.Buffers;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace RuinService.Core.Caching;

/// <summary>A digest of a canonical description. It is cryptographic because callers share one cache.</summary>
internal readonly record struct Fingerprint(UInt128 Digest)
{
    public static Fingerprint Of(Action<FingerprintWriter> describe)
    {
        var writer = new FingerprintWriter();
        describe(writer);
        return writer.Finish();
    }
}

/// <summary>Collects tagged lists of numbers. Lengths go in too, so that no two descriptions run together.</summary>
internal sealed class FingerprintWriter
{
    private const int LongestList = 4096;

    private readonly ArrayBufferWriter<byte> _bytes = new(512);

    public void Write(string tag, params ReadOnlySpan<double> numbers)
    {
        _bytes.Write(MemoryMarshal.AsBytes([tag.Length, numbers.Length]));
        _bytes.Write(MemoryMarshal.AsBytes(tag.AsSpan()));
        var bytes = MemoryMarshal.AsBytes(numbers);
        _bytes.Write(numbers.Length > LongestList ? SHA256.HashData(bytes) : bytes);
    }

    public Fingerprint Finish()
    {
        Span<byte> digest = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(_bytes.WrittenSpan, digest);
        return new Fingerprint(MemoryMarshal.Read<UInt128>(digest));
    }
}
