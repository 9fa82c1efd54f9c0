using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace RuinService.Api.Access;

/// <summary>Tells whose key was sent, in a time that does not depend on how near it is to any key.</summary>
internal sealed class ApiKeys(IReadOnlyDictionary<string, string> keys)
{
    public const string Header = "X-Api-Key";

    // Digests are compared, so that not even a key's length shows.
    private readonly (Caller Caller, byte[] Digest)[] _keys =
        [.. keys.Select(key => (Caller.WithKey(key.Key), SHA256.HashData(Bytes(key.Value))))];

    public Caller? Find(string key)
    {
        Span<byte> digest = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(Bytes(key), digest);
        Caller? found = null;
        foreach ((Caller caller, byte[] known) in _keys)
        {
            if (CryptographicOperations.FixedTimeEquals(digest, known))
            {
                found = caller;
            }
        }

        return found;
    }

    // A key read from a file of secrets often ends in a line break, which no header can carry.
    private static ReadOnlySpan<byte> Bytes(string key) => MemoryMarshal.AsBytes(key.AsSpan().Trim());
}
