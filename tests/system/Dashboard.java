import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;

/**
 * Does through JDBC what a BI tool does, for dashboards_test.sh, and prints TAP. Its arguments are
 * a URL, a password and the page's query with parameters. Without any, it prints a free port.
 */
final class Dashboard
{
	/** The driver prepares at the fifth execution, and the server may fix a plan five later. */
	private static final int REPEATS = 20;

	private static void
	is(Object got, Object expected, String description)
	{
		if (expected.equals(got))
			System.out.printf("ok - %s%n", description);
		else
			System.out.printf("not ok - %s%n# got:      %s%n# expected: %s%n", description, got,
							  expected);
	}

	private static List<String>
	column(ResultSet rows, String name) throws SQLException
	{
		List<String> values = new ArrayList<>();

		while (rows.next())
			values.add(rows.getString(name));
		return values;
	}

	/** The first value of a query, or the SQLSTATE of its error. */
	private static String
	answer(Connection connection, String query, String... parameters)
	{
		try (PreparedStatement statement = connection.prepareStatement(query))
		{
			for (int i = 0; i < parameters.length; i++)
				statement.setString(i + 1, parameters[i]);

			ResultSet rows = statement.executeQuery();

			return rows.next() ? rows.getString(1) : "no rows";
		}
		catch (SQLException error)
		{
			return error.getSQLState();
		}
	}

	private static void
	discover(DatabaseMetaData catalog) throws SQLException
	{
		String[] materialised = {"MATERIALIZED VIEW"};
		String other = String.valueOf(Types.OTHER);

		is(column(catalog.getTables(null, "rankings", "%", materialised), "TABLE_NAME"),
		   List.of("cascades", "lines", "sites"), "the driver lists the rankings");
		is(column(catalog.getColumns(null, "rankings", "cascades", "%"), "TYPE_NAME"),
		   List.of("int8", "int8", "timestamptz", "timestamptz", "int4", "float8", "float8",
				   "_text"),
		   "and their columns");
		is(column(catalog.getColumns(null, "rankings", "sites", "chain"), "DATA_TYPE"),
		   List.of(other), "a chain is of type OTHER");
		is(column(catalog.getFunctions(null, "public", "copeland_rank"), "REMARKS")
			   .get(0)
			   .isEmpty(),
		   false, "a function is listed with its comment");
	}

	private static void
	readRankings(Connection reader)
	{
		is(answer(reader, "SELECT count(*) FROM rankings.lines"), "41",
		   "the reader sees a ranking");
		is(answer(reader, "SELECT count(DISTINCT chain) FROM rankings.sites"), "5",
		   "and can tell chains apart");
		is(answer(reader, "SELECT json_array_length(geojson -> 'features') FROM rankings.line_map"),
		   "41", "and sees the map");
		for (String refused :
			 List.of("links", "routes", "outage_impact('assets', 'links')", "rankings.live"))
			is(answer(reader, "SELECT * FROM " + refused), "42501", "but not " + refused);
	}

	/** The driver changes from text to binary results once it has prepared a statement. */
	private static void
	readTypes(Connection reader) throws SQLException
	{
		String chain = "[[0.8,0.15,0.05],[0.5,0.25,0.25],[0.5,0,0.5]]";
		String dist = "weibull(shape=1.5, scale=1000)";
		String gate = "atleast(2)";
		List<Object> expected = List.of(chain, dist, gate, List.of(dist), List.of(0.8, 0.15, 0.05),
										List.of("a,b", "\u00e9"), Types.OTHER, Types.ARRAY);
		int right = 0;

		try (PreparedStatement statement = reader.prepareStatement(
				 "SELECT c, d, g, ARRAY[d], markov_forecast(c, 1), ARRAY['a,b', chr(233)] "
				 + "FROM (SELECT ?::markov_chain c, ?::prob_dist d, ?::bn_gate g) given"))
		{
			statement.setString(1, chain);
			statement.setString(2, dist);
			statement.setString(3, gate);
			for (int i = 0; i < REPEATS; i++)
			{
				ResultSet row = statement.executeQuery();

				row.next();

				List<Object> got =
					List.of(row.getString(1), row.getObject(2).toString(), row.getString(3),
							column(row.getArray(4).getResultSet(), "VALUE"),
							List.of((Object[]) row.getArray(5).getArray()),
							List.of((Object[]) row.getArray(6).getArray()),
							row.getMetaData().getColumnType(3), row.getMetaData().getColumnType(4));

				if (got.equals(expected))
					right++;
				else
					System.out.println("# got: " + got);
			}
		}
		is(right, REPEATS, "the three types and arrays go in and come out, every time");
	}

	private static void
	passParameters(Connection analyst, String query) throws SQLException
	{
		String[] tables = {"links", "public.\"Thin links\""};
		int right = 0;

		try (PreparedStatement statement = analyst.prepareStatement(query);
			 Statement literal = analyst.createStatement())
		{
			for (int i = 0; i < REPEATS; i++)
			{
				String links = tables[i % 2];
				int crews = 1 + i % 3;

				statement.setString(1, "assets");
				statement.setString(2, links);
				statement.setInt(3, crews);
				statement.setObject(4, new String[] {"1-3", "2-4", "2-6"});

				List<String> served = column(statement.executeQuery(), "served");
				ResultSet expected = literal.executeQuery(String.format(
					"SELECT served FROM restoration_order('assets', '%s', '{1-3,2-4,2-6}', crews => %d)",
					links, crews));

				if (served.size() == 3 &&
					numbers(served).equals(numbers(column(expected, "served"))))
					right++;
			}
			is(right, REPEATS, "each execution reads the table that its parameter names");
			is(answer(
				   analyst,
				   "SELECT count(*) FROM pg_prepared_statements WHERE statement ~ 'damaged_links'"),
			   "1", "the driver has prepared that statement on the server");
		}

		String count = "SELECT count(*) FROM outage_impact('assets', ?::regclass, ?::jsonb)";

		is(answer(analyst, count, "links", "{\"links\": {\"where\": {\"source\": 1}}}"), "32",
		   "options can be a parameter");
		is(answer(analyst, count, "no_such_table", null), "42P01", "an unknown table is an error");
		is(answer(analyst, count, "links WHERE true", null), "42602", "so is what is not a name");
	}

	private static List<Double>
	numbers(List<String> texts)
	{
		List<Double> values = new ArrayList<>();

		for (String text : texts)
			values.add(Double.valueOf(text));
		return values;
	}

	public static void main(String[] arguments) throws IOException, SQLException
	{
		if (arguments.length == 0)
		{
			try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1")))
			{
				System.out.println(socket.getLocalPort());
			}
			return;
		}
		try (Connection reader =
				 DriverManager.getConnection(arguments[0], "dashboard", arguments[1]);
			 Connection analyst =
				 DriverManager.getConnection(arguments[0], "analyst", arguments[1]))
		{
			discover(reader.getMetaData());
			readRankings(reader);
			readTypes(reader);
			passParameters(analyst, arguments[2]);
		}
	}
}
