using System.Data.Common;

namespace RuinService.Api.Jobs.Storage;

/// <summary>Lends connections to a database whose schema is up to date, and turns every failure into a <see cref="JobStoreException"/>.</summary>
/// <remarks>Nothing is opened before its first use, so the service starts, and answers plain requests, without its database.</remarks>
internal sealed class JobConnections(JobDatabase database) : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    private readonly SemaphoreSlim _free = new(database.Connections);
    private volatile bool _migrated;

    public async Task<T> UseAsync<T>(Func<DbConnection, Task<T>> work, CancellationToken cancellation)
    {
        if (!await _free.WaitAsync(LongestWait, cancellation))
        {
            throw new JobStoreException("The job store is too busy to answer.");
        }

        try
        {
            await using DbConnection connection = await database.OpenAsync(cancellation);
            if (!_migrated)
            {
                await JobSchema.MigrateAsync(database, connection);
                _migrated = true;
            }

            return await work(connection);
        }
        catch (Exception failure) when (failure is not (JobStoreException or OperationCanceledException))
        {
            // The database that comes back may be a restored or an empty one.
            _migrated = false;
            throw new JobStoreException("The job store cannot be reached.", failure);
        }
        finally
        {
            _free.Release();
        }
    }

    /// <summary>Does the work in a transaction, during which no other such work is done by any process.</summary>
    public Task<T> UseExclusivelyAsync<T>(Func<DbConnection, DbTransaction, Task<T>> work, CancellationToken cancellation) =>
        UseAsync(
            async connection =>
            {
                await using DbTransaction transaction = await database.BeginExclusiveAsync(connection);
                T outcome = await work(connection, transaction);
                await transaction.CommitAsync(CancellationToken.None);
                return outcome;
            },
            cancellation);

    public void Dispose() => _free.Dispose();
}
